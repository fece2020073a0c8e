package io.tocsin.kafka;

import io.tocsin.internal.log.LogSelection;
import io.tocsin.kafka.client.KafkaClientFactory;
import io.tocsin.kafka.client.TopicSpec;
import io.tocsin.kafka.cluster.KafkaLog;
import io.tocsin.kafka.topics.ClusterTopics;
import io.tocsin.store.contract.Logs;
import io.tocsin.store.contract.Logs.Reading;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.common.TopicPartition;

/** The log of one node, run in this process without Karaf. */
record Node(ClusterTopics topics, KafkaLog log) implements AutoCloseable {
    static final int PARTITIONS = 3;

    static Node join(TestTopic topic, String name) throws IOException {
        return join(topics(topic, Clock.systemUTC()), name);
    }

    static Node join(ClusterTopics topics, String name) throws IOException {
        return new Node(topics, new KafkaLog(topics, name, Duration.ofSeconds(60)));
    }

    /** Joins with settings of Kafka's clients, as the keys {@code client.*} give them. */
    static Node join(TestTopic topic, String name, Map<String, String> clientSettings) throws IOException {
        KafkaClientFactory clients = new KafkaClientFactory(topic.broker().address(), clientSettings);
        return join(
                ClusterTopics.open(
                        clients,
                        new TopicSpec(topic.name(), PARTITIONS, Optional.empty(), Map.of()),
                        Clock.systemUTC()),
                name);
    }

    static ClusterTopics topics(TestTopic topic, Clock clock) throws IOException {
        return ClusterTopics.open(
                topic.clients(), new TopicSpec(topic.name(), PARTITIONS, Optional.empty(), Map.of()), clock);
    }

    /** The partition that holds a source's events. */
    TopicPartition events(String source) {
        return topics.layout().events(topics.layout().partitionOf(source));
    }

    TopicPartition checkpoints(String source) {
        return topics.layout().checkpoints(topics.layout().partitionOf(source));
    }

    /** Returns what is stored of a source: the number of each test event, and the name of any other event. */
    List<String> stored(String source) {
        return labels(Logs.read(log, log.tail(), LogSelection.ofSource(source, Instant.MIN, Instant.MAX)));
    }

    static List<String> labels(Reading reading) {
        return reading.events().stream()
                .map(event -> event.xml().contains("<n>")
                        ? String.valueOf(Logs.number(event))
                        : event.entry().type().getLocalPart())
                .toList();
    }

    @Override
    public void close() {
        log.close();
        topics.close();
    }
}
