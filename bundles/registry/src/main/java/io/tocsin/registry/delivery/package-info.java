/** Moves events from the log to consumers: one shared read at the head, and a cursor for each subscription. */
@NullMarked
package io.tocsin.registry.delivery;

import org.jspecify.annotations.NullMarked;
