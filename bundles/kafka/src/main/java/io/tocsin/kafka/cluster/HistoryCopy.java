package io.tocsin.kafka.cluster;

import io.tocsin.api.Position;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.LocalHistory;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.log.LogGap;
import io.tocsin.internal.log.LogPage;
import io.tocsin.internal.log.LogReader;
import io.tocsin.internal.log.LogSelection;
import io.tocsin.internal.log.LogStatus;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.internal.log.StateStore;
import io.tocsin.internal.text.Texts;
import io.tocsin.kafka.client.KafkaFutures;
import io.tocsin.kafka.run.JobContext;
import io.tocsin.kafka.topics.CheckpointRecord;
import io.tocsin.kafka.topics.ClusterMetadata;
import io.tocsin.kafka.topics.ClusterTopics;
import io.tocsin.kafka.topics.EventPointer;
import io.tocsin.kafka.topics.EventRecords;
import io.tocsin.kafka.topics.TableKey;
import io.tocsin.kafka.topics.TopicLayout;
import io.tocsin.protocol.event.TocsinEvents;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Future;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Copies a node's embedded log into the cluster's log, once. Each transaction holds some events together with the
 * position that the copy has reached, so after a crash it resumes without loss or repeat. The embedded log is not
 * changed.
 */
public final class HistoryCopy {
    private static final Logger LOG = LoggerFactory.getLogger(HistoryCopy.class);
    private static final String PROGRESS_TABLE = "copies";
    private static final int PAGES_PER_TRANSACTION = 32;

    private final LocalHistory.Archive archive;
    private final EventLog local;
    private final ClusterTopics topics;
    private final Producer<byte[], byte[]> producer;
    private final TopicPartition state;
    private final String id;

    /**
     * The sources that the cluster collects already. They are not copied, because their old events would follow newer
     * ones and might be there twice.
     */
    private final Set<String> alreadyCollected = new HashSet<>();

    /** The durable consumers whose position the copy has not reached yet, with that position in the embedded log. */
    private final Map<String, Position> consumers = new HashMap<>();

    /** For each such consumer that has lost events in the embedded log, the gap that it has not been told about. */
    private final Map<String, LogGap> consumerGaps = new HashMap<>();

    private final List<Sent> unconfirmed = new ArrayList<>();
    private final Map<String, EventPointer> lastEvents = new HashMap<>();

    private record Sent(String source, Future<RecordMetadata> result) {}

    private long[] offsets = {};
    private long copied;
    private long skipped;

    private HistoryCopy(LocalHistory.Archive archive, ClusterTopics topics, Producer<byte[], byte[]> producer) {
        this.archive = archive;
        this.topics = topics;
        this.producer = producer;
        local = archive.log();
        state = TopicLayout.stateOf(topics.layout().name());
        id = idOf(archive);
    }

    /** Returns when everything is copied, or when the job is told to stop. */
    public static void run(LocalHistory history, ClusterTopics topics, JobContext jobContext) throws IOException {
        Optional<LocalHistory.Archive> found = history.open();
        if (found.isEmpty()) {
            return;
        }
        try (LocalHistory.Archive archive = found.get()) {
            Map<String, ?> transactional =
                    Map.of("transactional.id", topics.layout().name() + ".copy." + idOf(archive));
            Producer<byte[], byte[]> producer = topics.clients().producer("copy", transactional);
            try {
                producer.initTransactions();
                new HistoryCopy(archive, topics, producer).copy(jobContext);
            } finally {
                producer.close(Duration.ZERO);
            }
        }
    }

    private static String idOf(LocalHistory.Archive archive) {
        return String.valueOf(archive.log().status().created().toEpochMilli());
    }

    private void copy(JobContext jobContext) throws IOException {
        Optional<Position> reached = topics.state().get(PROGRESS_TABLE, id).map(Position::new);
        Position end = local.head();
        if (reached.equals(Optional.of(end))) {
            return;
        }
        prepare();
        LogReader reader = local.read(reached.orElseGet(local::tail), LogSelection.ALL);
        String progress = "there is no log yet: this node's " + local.status().events()
                + " stored events are being copied to Kafka";
        while (!jobContext.isOver() && !copyNextTransaction(reader, end)) {
            jobContext.report(progress);
        }
        LOG.info("Copied {} events from the embedded log to the cluster's", copied);
        if (skipped > 0) {
            topics.incidents()
                    .report(
                            "copy " + id,
                            skipped
                                    + " events stay in a node's embedded log alone, since the cluster had their devices already");
        }
    }

    private void prepare() throws IOException {
        for (int partition = 0; partition < topics.layout().partitions(); partition++) {
            CheckpointRecord.readLatest(topics.brokers(), topics.layout().checkpoints(partition))
                    .keySet()
                    .forEach(key -> alreadyCollected.add(key.table()));
        }
        for (Map.Entry<String, Map<String, String>> table : archive.tables().entrySet()) {
            Map<String, String> missing = new HashMap<>(table.getValue());
            missing.keySet().removeAll(topics.state().all(table.getKey()).keySet());
            if (table.getKey().equals(StateStore.POSITIONS)) {
                missing.forEach((name, text) -> consumers.put(name, new Position(text)));
            } else {
                topics.state().change(table.getKey(), missing, List.of());
            }
        }
        LogStatus status = local.status();
        ClusterMetadata.moveCreationTimeBack(topics.state(), status.aged().orElse(status.created()));
        offsets = topics.ends();
    }

    /** Copies the next events in one transaction, and returns true if they were the last. */
    private boolean copyNextTransaction(LogReader reader, Position end) throws IOException {
        LogPage page = reader.next(end);
        List<LogPage> pages = new ArrayList<>(List.of(page));
        while (pages.size() < PAGES_PER_TRANSACTION && !page.done()) {
            page = reader.next(end);
            pages.add(page);
        }
        Instant now = topics.clock().instant();
        for (LogPage each : pages) {
            for (LoggedEvent event : each.events()) {
                topics.clockSkew().recordSkew(topics.layout().partitionOf(event.source()), List.of(event.entry()), now);
            }
        }
        Map<Position, List<String>> resuming = consumersBefore(page.end());
        producer.beginTransaction();
        for (LogPage each : pages) {
            each.gap()
                    .ifPresent(gap -> announce(gap, "the embedded log had lost events before it was copied to Kafka"));
            send(each.events(), resuming, now);
        }
        awaitSent();
        if (page.done()) {
            savePositions(List.copyOf(consumers.keySet()));
            archive.checkpoints().forEach(this::sendCheckpoints);
        }
        send(new TableKey(PROGRESS_TABLE, id).write(state, (page.done() ? end : page.end()).text()));
        producer.commitTransaction();
        return page.done();
    }

    /**
     * Finds the consumers that have unread events up to {@code limit}, and groups them by the position of their first
     * unread event.
     */
    private Map<Position, List<String>> consumersBefore(Position limit) throws IOException {
        Map<Position, List<String>> resuming = new HashMap<>();
        for (Map.Entry<String, Position> consumer : consumers.entrySet()) {
            LogReader reader = local.read(consumer.getValue(), LogSelection.ALL);
            LogPage page;
            do {
                page = reader.next(limit);
                page.gap().ifPresent(gap -> consumerGaps.putIfAbsent(consumer.getKey(), gap));
            } while (page.events().isEmpty() && !page.done());
            if (!page.events().isEmpty()) {
                resuming.computeIfAbsent(page.events().get(0).position(), any -> new ArrayList<>())
                        .add(consumer.getKey());
            }
        }
        return resuming;
    }

    private void send(List<LoggedEvent> events, Map<Position, List<String>> resuming, Instant now) throws IOException {
        for (LoggedEvent event : events) {
            if (!resuming.isEmpty() && resuming.containsKey(event.position())) {
                savePositions(resuming.remove(event.position()));
            }
            if (alreadyCollected.contains(event.source())) {
                skipped++;
            } else {
                send(event.source(), event.entry(), now);
                copied++;
            }
        }
    }

    private void send(String source, LogEntry entry, Instant now) {
        TopicPartition to = topics.layout().events(topics.layout().partitionOf(source));
        unconfirmed.add(new Sent(source, producer.send(EventRecords.write(to, source, entry, now))));
    }

    /** Kafka cannot hold a gap, and nothing says whose events were in it. So every source gets an announcement. */
    private void announce(LogGap gap, String reason) {
        Instant now = topics.clock().instant();
        Set<String> sources = new TreeSet<>(archive.checkpoints().keySet());
        sources.addAll(lastEvents.keySet());
        unconfirmed.forEach(sent -> sources.add(sent.source()));
        sources.removeAll(alreadyCollected);
        for (String source : sources.isEmpty() ? Set.of("tocsin") : sources) {
            send(source, TocsinEvents.eventsMissed(now, gap.from(), gap.to(), reason), now);
        }
    }

    /** Waits until Kafka has acknowledged the events that were sent, and notes their offsets. */
    private void awaitSent() throws IOException {
        for (Sent sent : unconfirmed) {
            RecordMetadata stored = KafkaFutures.await(sent.result());
            offsets[stored.partition()] = stored.offset() + 1;
            lastEvents.put(sent.source(), EventPointer.of(stored));
        }
        unconfirmed.clear();
    }

    /** Gives consumers the cluster's position after all that has been copied so far, and then announces their gaps. */
    private void savePositions(List<String> names) throws IOException {
        awaitSent();
        for (String name : names) {
            send(new TableKey(StateStore.POSITIONS, name)
                    .write(state, topics.offsetsAt(offsets).position().text()));
            consumers.remove(name);
            LogGap gap = consumerGaps.remove(name);
            if (gap != null) {
                announce(gap, "the embedded log had lost events before consumer " + Texts.quote(name) + " read them");
            }
        }
        awaitSent();
    }

    private void sendCheckpoints(String source, Map<String, String> feeds) {
        if (!alreadyCollected.contains(source)) {
            TopicPartition to = topics.layout().checkpoints(topics.layout().partitionOf(source));
            Optional<EventPointer> last = Optional.ofNullable(lastEvents.get(source));
            feeds.forEach((feed, text) -> send(new CheckpointRecord(text, last).write(to, new TableKey(source, feed))));
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A failure shows in the commit.
    private void send(ProducerRecord<byte[], byte[]> record) {
        producer.send(record);
    }
}
