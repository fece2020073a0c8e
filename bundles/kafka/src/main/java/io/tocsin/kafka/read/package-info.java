/** Reads a cluster's log: new events as they are committed, and older events on demand. */
@NullMarked
package io.tocsin.kafka.read;

import org.jspecify.annotations.NullMarked;
