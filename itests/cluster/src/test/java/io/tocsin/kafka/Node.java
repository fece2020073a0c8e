package io.tocsin.kafka;

import io.tocsin.kafka.client.TopicSpec;
import io.tocsin.kafka.cluster.KafkaLog;
import io.tocsin.kafka.topics.ClusterTopics;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;

/** One node's log, without Karaf. */
record Node(ClusterTopics topics, KafkaLog log) implements AutoCloseable {
    static final int PARTITIONS = 3;

    static Node join(TestTopic topic, String name) throws IOException {
        return join(topics(topic, Clock.systemUTC()), name);
    }

    static Node join(ClusterTopics topics, String name) throws IOException {
        return new Node(topics, new KafkaLog(topics, name, Duration.ofSeconds(60)));
    }

    static ClusterTopics topics(TestTopic topic, Clock clock) throws IOException {
        return ClusterTopics.open(
                topic.clients(), new TopicSpec(topic.name(), PARTITIONS, Optional.empty(), Map.of()), clock);
    }

    @Override
    public void close() {
        log.close();
        topics.close();
    }
}
