package io.tocsin.kafka.export;

import io.tocsin.api.EventStreams;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** The keys of {@code io.tocsin.export-NAME.cfg}, beside {@code client.*} and {@code topic.*}. */
@ObjectClassDefinition(
        factoryPid = KafkaExports.PID,
        name = "Tocsin export",
        description = "Sends a stream to a Kafka topic")
@interface ExportConfig {
    @AttributeDefinition(description = "Some of Kafka's brokers, each as HOST:PORT")
    String bootstrap_servers() default "";

    @AttributeDefinition(description = "The topic to write to; created if it is missing")
    String topic() default "";

    @AttributeDefinition(description = "The stream to export")
    String stream() default EventStreams.NETCONF;

    @AttributeDefinition(required = false, description = "Exports only what this XPath filter passes")
    String xpath() default "";

    @AttributeDefinition(required = false, description = "Exports only what this subtree filter passes")
    String subtree() default "";

    @AttributeDefinition(required = false, description = "How far back a new export begins, such as 7d")
    String backfill() default "";

    @AttributeDefinition(description = "The value of a record: xml for the notification, or json for the event's JSON")
    String format() default "xml";

    @AttributeDefinition(description = "The partitions of a topic that Tocsin creates")
    int partitions() default 12;

    @AttributeDefinition(required = false, description = "Its replicas; if absent three, or one on each broker")
    String replicas() default "";
}
