/** Sends a stream to a Kafka topic. */
@NullMarked
package io.tocsin.kafka.export;

import org.jspecify.annotations.NullMarked;
