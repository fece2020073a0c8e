/** Asks devices which modules they have, and fetches the texts. */
@NullMarked
package io.tocsin.schemas.fetch;

import org.jspecify.annotations.NullMarked;
