package io.tocsin.kafka.topics;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tocsin.internal.log.StateStore;
import io.tocsin.kafka.client.KafkaFutures;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * The state that all nodes share, kept in a compacted topic and copied into memory. A read sees every write, by any
 * node, that had returned before the read began.
 */
public final class KafkaStateStore implements StateStore, AutoCloseable {
    private final BrokerConnection brokers;
    private final TopicPartition partition;
    private final Map<String, Map<String, String>> tables = new ConcurrentHashMap<>();
    private final Map<String, Long> changeCounts = new ConcurrentHashMap<>();
    private final CompactedTopicReader reader;
    private final Producer<byte[], byte[]> producer;

    public KafkaStateStore(BrokerConnection brokers, String name) {
        this.brokers = brokers;
        partition = TopicLayout.stateOf(name);
        reader = new CompactedTopicReader(brokers, partition, this::apply);
        try {
            producer = brokers.clients().producer("state", Map.of());
        } catch (RuntimeException e) {
            reader.close();
            throw e;
        }
    }

    private void apply(TableKey key, ConsumerRecord<byte[], byte[]> record) {
        Map<String, String> table = tables.computeIfAbsent(key.table(), any -> new ConcurrentHashMap<>());
        if (record.value() == null) {
            table.remove(key.key());
        } else {
            table.put(key.key(), new String(record.value(), UTF_8));
        }
        changeCounts.merge(key.table(), 1L, Long::sum);
    }

    @Override
    public Optional<String> get(String table, String key) throws IOException {
        catchUp();
        return Optional.ofNullable(cached(table).get(key));
    }

    @Override
    public Map<String, String> all(String table) throws IOException {
        catchUp();
        return Map.copyOf(cached(table));
    }

    @Override
    public void put(String table, String key, String value) throws IOException {
        change(table, Map.of(key, value), List.of());
    }

    @Override
    public void remove(String table, String key) throws IOException {
        change(table, Map.of(), List.of(key));
    }

    /** Sets and removes many keys in one round trip. Each change is atomic, but the set of changes is not. */
    public void change(String table, Map<String, String> values, Collection<String> removed) throws IOException {
        if (values.isEmpty() && removed.isEmpty()) {
            return;
        }
        brokers.checkReachable();
        try {
            List<Future<?>> writes = new ArrayList<>();
            removed.forEach(key -> writes.add(send(new TableKey(table, key), null)));
            values.forEach((key, value) -> writes.add(send(new TableKey(table, key), value)));
            for (Future<?> write : writes) {
                KafkaFutures.await(write);
            }
        } catch (IOException | KafkaException | IllegalStateException e) {
            throw brokers.toIoException(e);
        }
    }

    private Future<?> send(TableKey key, @Nullable String value) {
        // If the topic cannot be found, this fails after one timeout. Sending would wait that long for each record.
        producer.partitionsFor(partition.topic());
        return producer.send(key.write(partition, value));
    }

    /** Returns a table as it was when this node last read the topic. Never blocks. */
    public Map<String, String> cached(String table) {
        return Collections.unmodifiableMap(tables.getOrDefault(table, Map.of()));
    }

    /** Returns a number that grows whenever {@link #cached} has changed for a table. */
    public long changeCount(String table) {
        return changeCounts.getOrDefault(table, 0L);
    }

    /** Whether Kafka has lost state that this node had read, so that the store must be opened again. */
    public boolean isTruncated() {
        return reader.isTruncated();
    }

    public void catchUp() throws IOException {
        brokers.checkReachable();
        reader.catchUp();
    }

    @Override
    public void close() {
        try (reader) {
            producer.close(Duration.ZERO);
        }
    }
}
