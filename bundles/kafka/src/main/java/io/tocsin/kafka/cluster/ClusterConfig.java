package io.tocsin.kafka.cluster;

import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.AttributeType;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** The keys of {@code io.tocsin.cluster.cfg}, beside {@code client.*} and {@code topic.*}. */
@ObjectClassDefinition(
        pid = ClusterSettings.PID,
        name = "Tocsin cluster",
        description = "Keeps the log on Kafka, shared with other nodes")
@interface ClusterConfig {
    @AttributeDefinition(description = "Some of Kafka's brokers, each as HOST:PORT")
    String bootstrap_servers() default "";

    @AttributeDefinition(description = "The topic of the events; nodes with the same one are a cluster")
    String topic() default "tocsin";

    @AttributeDefinition(required = false, description = "This node's name; if absent, PID@HOST")
    String node() default "";

    @AttributeDefinition(
            required = false,
            type = AttributeType.PASSWORD,
            description = "The same on every node; with it, the nodes share their devices")
    String secret() default "";

    @AttributeDefinition(required = false, description = "A file whose first line is the secret")
    String secret_file() default "";

    @AttributeDefinition(
            required = false,
            type = AttributeType.PASSWORD,
            description = "A secret that other nodes may still use")
    String previous_secret() default "";

    @AttributeDefinition(required = false, description = "A file whose first line is the previous secret")
    String previous_secret_file() default "";

    @AttributeDefinition(required = false, description = "Nodes that have left for good, whose devices are removed")
    String retired_nodes() default "";

    @AttributeDefinition(description = "How long a node may be silent before the others take its devices")
    String session_timeout() default "10s";

    @AttributeDefinition(description = "The partitions of a new cluster: the most nodes that can share its devices")
    int partitions() default 12;

    @AttributeDefinition(
            required = false,
            description = "The replicas of new topics; if absent three, or one on each broker")
    String replicas() default "";
}
