/** The three topics of a cluster: their formats, and the state that one of them holds. */
@NullMarked
package io.tocsin.kafka.topics;

import org.jspecify.annotations.NullMarked;
