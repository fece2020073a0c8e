/** Follows the head of a cluster's log, and reads its past. */
@NullMarked
package io.tocsin.kafka.read;

import org.jspecify.annotations.NullMarked;
