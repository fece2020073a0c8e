/** Streams, publishing and subscriptions over one log, as plain objects. Start at {@link EventRegistry}. */
@NullMarked
package io.tocsin.registry;

import org.jspecify.annotations.NullMarked;
