package io.tocsin.kafka.write;

import io.tocsin.internal.log.LogEntry;
import io.tocsin.kafka.client.KafkaFutures;
import io.tocsin.kafka.topics.CheckpointRecord;
import io.tocsin.kafka.topics.ClusterTopics;
import io.tocsin.kafka.topics.EventPointer;
import io.tocsin.kafka.topics.EventRecords;
import io.tocsin.kafka.topics.TableKey;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
    record Found(String stamp, long end) {}

    private final ClusterTopics topics;
    private final TopicPartition events;
    private final TopicPartition checkpoints;
    private final Producer<byte[], byte[]> producer;
    private final Map<TableKey, CheckpointRecord> committed = new HashMap<>();
    private long end;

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
        committed.putAll(CheckpointRecord.readLatest(topics.brokers(), checkpoints));
        end = topics.brokers().offsets(List.of(events), OffsetSpec.latest())[0];
        return new Found(
                Optional.ofNullable(committed.get(STAMP))
                        .map(CheckpointRecord::text)
                        .orElse(""),
                end);
    }

    /** The checkpoints that are committed now. The view changes with each commit. */
    Map<TableKey, CheckpointRecord> checkpoints() {
        return Collections.unmodifiableMap(committed);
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
        for (int index = 0; index < batch.size(); index++) {
            for (LogEntry entry : batch.get(index).entries()) {
                lastEvents.put(
                        index,
                        producer.send(
                                EventRecords.write(events, batch.get(index).source(), entry, now)));
            }
        }
        long[] ends = new long[batch.size()];
        Map<TableKey, CheckpointRecord> changed = new HashMap<>();
        for (int index = 0; index < batch.size(); index++) {
            PartitionAppend append = batch.get(index);
            Future<RecordMetadata> sent = lastEvents.get(index);
            Optional<EventPointer> last =
                    sent == null ? Optional.empty() : Optional.of(EventPointer.of(KafkaFutures.await(sent)));
            ends[index] = last.map(EventPointer::end).orElse(0L);
            append.checkpoints()
                    .forEach((feed, text) -> change(changed, new TableKey(append.source(), feed), text, last));
            change(changed, STAMP, stamp, last);
        }
        changed.forEach((key, checkpoint) -> producer.send(checkpoint.write(checkpoints, key)));
        producer.commitTransaction();
        committed.putAll(changed);
        return ends;
    }

    /** A checkpoint that comes without events keeps pointing at the event that it pointed at before. */
    private void change(
            Map<TableKey, CheckpointRecord> changed, TableKey key, String text, Optional<EventPointer> last) {
        Optional<CheckpointRecord> previous = Optional.ofNullable(changed.getOrDefault(key, committed.get(key)));
        changed.put(
                key,
                new CheckpointRecord(
                        text,
                        last.or(() -> previous.flatMap(CheckpointRecord::lastEvent))
                                .orElse(EventPointer.before(end))));
    }

    @Override
    public void close() {
        producer.close(Duration.ZERO);
    }
}
