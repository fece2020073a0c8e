package io.tocsin.kafka.write;

import io.tocsin.internal.log.LogEntry;
import io.tocsin.kafka.client.KafkaFutures;
import io.tocsin.kafka.topics.ClusterTopics;
import io.tocsin.kafka.topics.CompactedTable;
import io.tocsin.kafka.topics.EventRecords;
import io.tocsin.kafka.topics.TableKey;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;

/**
 * The one producer that may commit to a partition. All nodes use the same transactional id for it, so opening this
 * fences the previous one for good and settles its last transaction. After any failure it must be closed.
 */
final class TransactionalProducer implements AutoCloseable {
    /** No source has the empty name. */
    private static final TableKey STAMP = new TableKey("", "stamp");

    /**
     * A partition as its new owner finds it.
     *
     * @param stamp of the last transaction that was committed
     * @param end the offset after its events
     */
    record Found(String stamp, Map<TableKey, String> checkpoints, long end) {}

    private final ClusterTopics topics;
    private final TopicPartition events;
    private final TopicPartition checkpoints;
    private final Producer<byte[], byte[]> producer;

    TransactionalProducer(ClusterTopics topics, int partition) {
        this.topics = topics;
        events = topics.layout().events(partition);
        checkpoints = topics.layout().checkpoints(partition);
        // A broker turns back the first request of a transaction while it completes the last. Requests that were sent
        // behind that one would fail too, and each be logged there as an error.
        producer = topics.clients()
                .producer(
                        "owner",
                        Map.of(
                                "transactional.id",
                                events.topic() + ".owner." + partition,
                                "max.in.flight.requests.per.connection",
                                1));
    }

    /** Fences first and reads second, so that nothing can be added to what it found. */
    Found takeOver() throws IOException {
        producer.initTransactions();
        Map<TableKey, String> found = new HashMap<>();
        try (CompactedTable tables = new CompactedTable(topics.brokers(), checkpoints)) {
            tables.catchUp();
            tables.all()
                    .forEach((source, feeds) ->
                            feeds.forEach((feed, text) -> found.put(new TableKey(source, feed), text)));
        }
        String stamp = Objects.requireNonNullElse(found.remove(STAMP), "");
        return new Found(stamp, found, topics.brokers().offsets(List.of(events), OffsetSpec.latest())[0]);
    }

    /**
     * Stores the appends, all or none. If it throws, the next {@link #takeOver} tells which by the stamp.
     *
     * @return for each the offset after its last event; 0 if it has none
     */
    @SuppressWarnings("FutureReturnValueIgnored") // A failure shows in the commit.
    long[] commit(List<PartitionAppend> batch, String stamp) throws IOException {
        Instant now = topics.clock().instant();
        for (PartitionAppend append : batch) {
            topics.leads().note(events.partition(), append.entries(), now);
        }
        producer.beginTransaction();
        Map<Integer, Future<RecordMetadata>> lastEvents = new HashMap<>();
        Map<TableKey, String> latest = new HashMap<>(Map.of(STAMP, stamp));
        for (int index = 0; index < batch.size(); index++) {
            PartitionAppend append = batch.get(index);
            for (LogEntry entry : append.entries()) {
                lastEvents.put(index, producer.send(EventRecords.write(events, append.source(), entry, now)));
            }
            append.checkpoints().forEach((feed, text) -> latest.put(new TableKey(append.source(), feed), text));
        }
        latest.forEach((cell, text) -> producer.send(cell.write(checkpoints, text)));
        producer.commitTransaction();
        long[] ends = new long[batch.size()];
        for (Map.Entry<Integer, Future<RecordMetadata>> last : lastEvents.entrySet()) {
            ends[last.getKey()] = KafkaFutures.await(last.getValue()).offset() + 1;
        }
        return ends;
    }

    @Override
    public void close() {
        producer.close(Duration.ZERO);
    }
}
