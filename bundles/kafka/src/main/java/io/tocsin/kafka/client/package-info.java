/** Makes Kafka's clients and topics from configuration, for both the export and the cluster. */
@NullMarked
package io.tocsin.kafka.client;

import org.jspecify.annotations.NullMarked;
