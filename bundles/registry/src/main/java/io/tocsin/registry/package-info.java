/** Streams, publishing and subscriptions over one log, as plain objects. Start at {@link Registry}. */
@NullMarked
package io.tocsin.registry;

import org.jspecify.annotations.NullMarked;
