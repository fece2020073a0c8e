/** Keeps the modules of devices with the log, and knows which device had which modules when. */
@NullMarked
package io.tocsin.schemas.store;

import org.jspecify.annotations.NullMarked;
