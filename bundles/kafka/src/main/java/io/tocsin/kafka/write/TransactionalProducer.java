package io.tocsin.kafka.write;

import io.tocsin.api.Position;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.log.StateStore;
import io.tocsin.kafka.client.KafkaFutures;
import io.tocsin.kafka.topics.CheckpointRecord;
import io.tocsin.kafka.topics.ClusterTopics;
import io.tocsin.kafka.topics.EventPointer;
import io.tocsin.kafka.topics.EventRecords;
import io.tocsin.kafka.topics.PartitionOffsets;
import io.tocsin.kafka.topics.TableKey;
import io.tocsin.runtime.Deadlines;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.FenceProducersResult;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;

/**
 * The one producer that may commit to a partition. All nodes use the same transactional id for it, so a takeover fences
 * the previous producer for good and ends its last transaction. After any failure this must be closed and opened anew.
 */
final class TransactionalProducer implements AutoCloseable {
    /** The key of the stamp, a text that is unique to the partition's last transaction. No source has the empty name. */
    static final TableKey STAMP = new TableKey("", "stamp");

    /** Kafka cannot lose a leader and elect another within this time. */
    private static final Duration MIN_LEADER_CHANGE = Duration.ofSeconds(1);

    private static final int FILLER_PER_TRANSACTION = 100_000;
    private static final long MAX_FILLER = 10_000_000;

    /**
     * What the new owner of a partition finds.
     *
     * @param stamp the stamp of the last committed transaction
     * @param end the offset after the partition's events
     * @param eventsLost whether Kafka had lost committed events
     */
    record Takeover(String stamp, long end, boolean eventsLost) {}

    private final ClusterTopics topics;
    private final TopicPartition events;
    private final TopicPartition checkpoints;
    private final Producer<byte[], byte[]> producer;
    private final EventLookup lookup;
    private final Map<TableKey, CheckpointRecord> committed = new HashMap<>();
    private Optional<EventPointer> lastEvent = Optional.empty();
    private long lastEventTrustedUntil = Deadlines.after(Duration.ZERO);
    private long eventsEnd;
    private long checkpointsEnd;

    TransactionalProducer(ClusterTopics topics, int partition) {
        this.topics = topics;
        events = topics.layout().events(partition);
        checkpoints = topics.layout().checkpoints(partition);
        lookup = new EventLookup(topics.brokers(), events);
        // A broker rejects the first request of a transaction while it completes the previous one. Requests that were
        // sent behind that one would fail too, and the broker would log each as an error.
        Map<String, ?> settings =
                Map.of("transactional.id", transactionalId(), "max.in.flight.requests.per.connection", 1);
        try {
            producer = topics.clients().producer("owner", settings);
        } catch (RuntimeException e) {
            lookup.close();
            throw e;
        }
    }

    /**
     * Fences the previous owner, reads the checkpoints, and repairs what Kafka has lost. Fencing comes first, so that
     * nothing can be added to what it finds. A repair is a transaction with a stamp of its own.
     *
     * @param readEnd the offset up to which this node has read the partition
     */
    Takeover takeOver(long readEnd) throws IOException {
        producer.initTransactions();
        if (topics.brokers().hasOpenTransaction(List.of(events, checkpoints))) {
            // Kafka may have lost a transaction's marker. Nothing else would ever end that transaction, and readers
            // would wait for it. The marker of the next transaction ends it too.
            abortFiller(1);
        }
        committed.putAll(CheckpointRecord.readLatest(topics.brokers(), checkpoints));
        readEnds();
        PartitionRepair repair = new PartitionRepair(topics, lookup, events.partition(), committed, eventsEnd);
        if (repair.lostEnd() > 0) {
            skipOffsetsUpTo(Math.max(repair.lostEnd(), readEnd));
        }
        if (repair.isNeeded()) {
            commit(repair.announcements(), repair.checkpoints(), "repair " + UUID.randomUUID());
            readEnds();
        }
        lastEvent = PartitionRepair.lastEvent(committed.values());
        String stamp = Optional.ofNullable(committed.get(STAMP))
                .map(CheckpointRecord::text)
                .orElse("");
        return new Takeover(stamp, eventsEnd, repair.lostEnd() > 0);
    }

    private String transactionalId() {
        return events.topic() + ".owner." + events.partition();
    }

    /**
     * Raises the transactional id's epoch until the partitions accept it. A power cut can take the end of Kafka's own
     * transaction log, and the coordinator then gives out epochs that the partitions have seen already. Each transaction
     * uses up an epoch, so plain retries could need hours to catch up. Call this before {@link #takeOver}.
     */
    void catchUpWithPartitionEpochs() throws IOException {
        Admin admin = topics.brokers().admin();
        Map<Long, Integer> epochs = new HashMap<>();
        KafkaFutures.await(admin.describeProducers(List.of(events, checkpoints)).all()).values().stream()
                .flatMap(partition -> partition.activeProducers().stream())
                .forEach(seen -> epochs.merge(seen.producerId(), seen.producerEpoch(), Math::max));
        String id = transactionalId();
        FenceProducersResult raised;
        do {
            raised = admin.fenceProducers(List.of(id));
        } while (KafkaFutures.await(raised.epochId(id))
                < epochs.getOrDefault(KafkaFutures.await(raised.producerId(id)), 0));
    }

    private void readEnds() throws IOException {
        long[] ends = topics.brokers().offsets(List.of(events, checkpoints), OffsetSpec.latest());
        eventsEnd = ends[0];
        checkpointsEnd = ends[1];
    }

    /**
     * Uses up the offsets of lost events. Otherwise new events would get them, and a consumer whose saved position is in
     * the lost range would pass over those events without a word.
     */
    private void skipOffsetsUpTo(long lostEnd) throws IOException {
        long target = lostEnd;
        PartitionOffsets sample = topics.offsetsAt(new long[topics.layout().partitions()]);
        for (String saved : topics.state().all(StateStore.POSITIONS).values()) {
            if (sample.isOfSameLog(saved)) {
                target = Math.max(target, sample.parse(new Position(saved)).offsets()[events.partition()]);
            }
        }
        // After a larger loss, such positions stay beyond the end for long, and their readers report a gap.
        while (eventsEnd < target && target - eventsEnd <= MAX_FILLER) {
            abortFiller((int) Math.min(FILLER_PER_TRANSACTION, target - eventsEnd));
            readEnds();
        }
    }

    /** Writes empty records among the events, and one among the checkpoints, in a transaction that it then aborts. */
    private void abortFiller(int count) throws IOException {
        producer.beginTransaction();
        Future<RecordMetadata> last = producer.send(STAMP.write(checkpoints, ""));
        KafkaFutures.await(last);
        for (int sent = 0; sent < count; sent++) {
            last = producer.send(new ProducerRecord<>(events.topic(), events.partition(), null, null));
        }
        KafkaFutures.await(last);
        producer.abortTransaction();
    }

    /** The checkpoints that are committed now. The view changes with each commit. */
    Map<TableKey, CheckpointRecord> checkpoints() {
        return Collections.unmodifiableMap(committed);
    }

    /**
     * Stores all the appends or none of them. If it throws, the stamp at the next {@link #takeOver} tells which.
     *
     * @return for each append the offset after its last event, or 0 if it has no events
     */
    long[] commit(List<PartitionAppend> batch, String stamp) throws IOException {
        return commit(batch, Map.of(), stamp);
    }

    private long[] commit(List<PartitionAppend> batch, Map<TableKey, CheckpointRecord> repaired, String stamp)
            throws IOException {
        Instant now = topics.clock().instant();
        for (PartitionAppend append : batch) {
            topics.clockSkew().recordSkew(events.partition(), append.entries(), now);
        }
        producer.beginTransaction();
        List<Optional<EventPointer>> lastEvents = writeEvents(batch, now);
        Map<TableKey, CheckpointRecord> changed = new HashMap<>(repaired);
        change(changed, STAMP, stamp, Optional.empty());
        for (int index = 0; index < batch.size(); index++) {
            PartitionAppend append = batch.get(index);
            Optional<EventPointer> last = lastEvents.get(index);
            append.checkpoints()
                    .forEach((feed, text) -> change(changed, new TableKey(append.source(), feed), text, last));
            if (append.entries().stream().anyMatch(LogEntry::telemetry)) {
                change(changed, PartitionRepair.telemetryKey(append.source()), "", last);
            }
            change(changed, STAMP, stamp, last);
        }
        boolean checkpointsLost = commitCheckpoints(changed);
        committed.putAll(changed);
        if (checkpointsLost) {
            producer.beginTransaction();
            commitCheckpoints(committed);
        }
        return lastEvents.stream()
                .mapToLong(last -> last.map(EventPointer::end).orElse(0L))
                .toArray();
    }

    /** Returns the last event of each append. It waits for Kafka, because the checkpoints point at those events. */
    private List<Optional<EventPointer>> writeEvents(List<PartitionAppend> batch, Instant now) throws IOException {
        List<Future<RecordMetadata>> sent = new ArrayList<>();
        for (PartitionAppend append : batch) {
            for (LogEntry entry : append.entries()) {
                sent.add(producer.send(EventRecords.write(events, append.source(), entry, now)));
            }
        }
        List<Optional<EventPointer>> lastEvents = new ArrayList<>();
        int count = 0;
        for (PartitionAppend append : batch) {
            count += append.entries().size();
            lastEvents.add(
                    append.entries().isEmpty()
                            ? Optional.empty()
                            : Optional.of(EventPointer.of(KafkaFutures.await(sent.get(count - 1)))));
        }
        if (!sent.isEmpty()) {
            checkLastEventSurvives(KafkaFutures.await(sent.get(0)).offset());
            lastEvent = Optional.of(EventPointer.of(KafkaFutures.await(sent.get(count - 1))));
            lastEventTrustedUntil = Deadlines.after(MIN_LEADER_CHANGE);
        }
        return lastEvents;
    }

    /**
     * A producer need not notice that Kafka has lost its earlier transactions, and committing more would hide the loss
     * from the next takeover. The lookup is left out when this transaction follows the last one at once, with only the
     * marker between them.
     */
    private void checkLastEventSurvives(long nextOffset) throws IOException {
        if (lastEvent.isEmpty()
                || (nextOffset == lastEvent.get().end() + 1 && !Deadlines.isPast(lastEventTrustedUntil))) {
            return;
        }
        if (nextOffset <= lastEvent.get().end() || lookup.isLost(lastEvent.get(), nextOffset)) {
            throw new IOException("Kafka has lost committed records of partition " + events);
        }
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
                                .orElse(EventPointer.before(eventsEnd))));
    }

    /** Adds checkpoints to the transaction and commits it. Returns true if their offsets show that Kafka lost earlier ones. */
    private boolean commitCheckpoints(Map<TableKey, CheckpointRecord> changed) throws IOException {
        List<Future<RecordMetadata>> sent = new ArrayList<>();
        changed.forEach((key, checkpoint) -> sent.add(producer.send(checkpoint.write(checkpoints, key))));
        producer.commitTransaction();
        boolean lost = KafkaFutures.await(sent.get(0)).offset() < checkpointsEnd;
        checkpointsEnd = KafkaFutures.await(sent.get(sent.size() - 1)).offset() + 1;
        return lost;
    }

    @Override
    public void close() {
        try (lookup) {
            producer.close(Duration.ZERO);
        }
    }
}
