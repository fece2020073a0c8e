package io.tocsin.kafka.topics;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;

/**
 * A record in the topic of checkpoints. The pointer travels in a header, which release 1 neither writes nor reads.
 *
 * @param text the checkpoint as the collector gave it
 * @param lastEvent the last event that was appended with a checkpoint of this feed; empty if the record does not say
 */
public record CheckpointRecord(String text, Optional<EventPointer> lastEvent) {
    private static final String HEADER = "last-event";
    private static final int HEADER_BYTES = 2 * Long.BYTES;

    public CheckpointRecord(String text, EventPointer lastEvent) {
        this(text, Optional.of(lastEvent));
    }

    public ProducerRecord<byte[], byte[]> write(TopicPartition to, TableKey key) {
        ProducerRecord<byte[], byte[]> record = key.write(to, text);
        lastEvent.ifPresent(event -> record.headers()
                .add(
                        HEADER,
                        ByteBuffer.allocate(HEADER_BYTES)
                                .putLong(event.offset())
                                .putLong(event.timestamp())
                                .array()));
        return record;
    }

    /** Decodes a record that has a value. */
    static CheckpointRecord read(ConsumerRecord<byte[], byte[]> record) {
        Optional<EventPointer> lastEvent = Optional.ofNullable(record.headers().lastHeader(HEADER))
                .map(Header::value)
                .filter(bytes -> bytes.length == HEADER_BYTES)
                .map(ByteBuffer::wrap)
                .map(bytes -> new EventPointer(bytes.getLong(), bytes.getLong()));
        return new CheckpointRecord(new String(record.value(), UTF_8), lastEvent);
    }

    /** Returns all the records that compaction has left of some keys, the oldest first. */
    public static Map<TableKey, List<CheckpointRecord>> readHistory(
            BrokerConnection brokers, TopicPartition partition, Set<TableKey> keys) throws IOException {
        Map<TableKey, List<CheckpointRecord>> history = new HashMap<>();
        CompactedTopicReader.readOnce(brokers, partition, (key, record) -> {
            if (keys.contains(key) && record.value() != null) {
                history.computeIfAbsent(key, any -> new ArrayList<>()).add(read(record));
            }
        });
        return history;
    }

    /** Reads a partition of checkpoints to its end, and returns the latest record of each key. */
    public static Map<TableKey, CheckpointRecord> readLatest(BrokerConnection brokers, TopicPartition partition)
            throws IOException {
        Map<TableKey, CheckpointRecord> latest = new HashMap<>();
        CompactedTopicReader.readOnce(
                brokers,
                partition,
                (key, record) -> latest.compute(key, (same, older) -> record.value() == null ? null : read(record)));
        return latest;
    }
}
