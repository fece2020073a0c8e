package io.tocsin.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tocsin.harness.Wait;
import io.tocsin.kafka.client.KafkaClientFactory;
import io.tocsin.kafka.client.KafkaFutures;
import io.tocsin.kafka.client.TopicSpec;
import io.tocsin.kafka.topics.ClusterMetadata;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;

/** A topic that belongs to one test, with the operations that Kafka's own tools offer. */
record TestTopic(Broker broker, String name) {
    static TestTopic fresh() {
        return new TestTopic(Broker.shared(), Broker.newTopic());
    }

    TestTopic checkpoints() {
        return new TestTopic(broker, name + ".checkpoints");
    }

    TestTopic state() {
        return new TestTopic(broker, name + ".state");
    }

    Optional<TopicDescription> describe() throws IOException {
        return TopicSpec.find(broker.admin(), name);
    }

    String setting(String key) throws IOException {
        return ClusterMetadata.setting(broker.admin(), name, key);
    }

    /** Returns all the committed records, with each partition's in order. */
    List<ConsumerRecord<byte[], byte[]>> records() {
        Consumer<byte[], byte[]> consumer = clients().consumer("test", Map.of("fetch.max.wait.ms", 10));
        try {
            List<TopicPartition> partitions = consumer.partitionsFor(name).stream()
                    .map(each -> new TopicPartition(name, each.partition()))
                    .toList();
            consumer.assign(partitions);
            consumer.seekToBeginning(partitions);
            List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
            consumer.endOffsets(partitions).forEach((partition, end) -> {
                while (consumer.position(partition) < end) {
                    consumer.poll(Duration.ofMillis(50)).forEach(records::add);
                }
            });
            return records;
        } finally {
            consumer.close(CloseOptions.timeout(Duration.ZERO));
        }
    }

    void write(String key, String value) throws IOException {
        try (Producer<byte[], byte[]> producer = clients().producer("test", Map.of())) {
            KafkaFutures.await(producer.send(new ProducerRecord<>(name, key.getBytes(UTF_8), value.getBytes(UTF_8))));
        }
    }

    void set(String key, String value) throws IOException {
        AlterConfigOp change = new AlterConfigOp(new ConfigEntry(key, value), AlterConfigOp.OpType.SET);
        KafkaFutures.await(broker.admin()
                .incrementalAlterConfigs(Map.of(new ConfigResource(ConfigResource.Type.TOPIC, name), List.of(change)))
                .all());
    }

    /** Removes every record, as retention would. */
    void empty() throws IOException {
        Map<TopicPartition, RecordsToDelete> all = new HashMap<>();
        for (int partition = 0; partition < Node.PARTITIONS; partition++) {
            all.put(new TopicPartition(name, partition), RecordsToDelete.beforeOffset(-1));
        }
        KafkaFutures.await(broker.admin().deleteRecords(all).all());
    }

    void delete() throws IOException {
        KafkaFutures.await(broker.admin().deleteTopics(List.of(name)).all());
        Wait.that("the topic is gone").until(() -> describe().isEmpty());
    }

    KafkaClientFactory clients() {
        return new KafkaClientFactory(broker.address(), Map.of());
    }
}
