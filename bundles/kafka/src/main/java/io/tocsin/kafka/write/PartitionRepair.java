package io.tocsin.kafka.write;

import io.tocsin.internal.alarm.AlarmEntries;
import io.tocsin.kafka.topics.CheckpointRecord;
import io.tocsin.kafka.topics.ClusterMetadata;
import io.tocsin.kafka.topics.ClusterTopics;
import io.tocsin.kafka.topics.EventPointer;
import io.tocsin.kafka.topics.KafkaEvent;
import io.tocsin.kafka.topics.TableKey;
import io.tocsin.protocol.event.TocsinEvents;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.TopicPartition;

/**
 * Works out, at a takeover, what must be written so that a partition's events and its checkpoints agree again.
 *
 * <p>They are committed together, but they are in two topics, and Kafka can lose the end of either one in a power cut or
 * an unclean leader election. An operator can also delete the checkpoints. The three cases are:
 *
 * <ul>
 *   <li>Events are lost. Each affected checkpoint goes back to its latest version whose events survive, so that the
 *       device is asked for the rest again. If compaction has removed that version, the loss is announced.
 *   <li>Checkpoints are lost. The older ones make the device replay more, so they are pointed at the last stored event,
 *       where the collector finds what it has already.
 *   <li>The topic of checkpoints was deleted. Each device without a checkpoint gets an announcement.
 * </ul>
 */
final class PartitionRepair {
    /** Says which deletion of the checkpoints has been announced in this partition. No source has the empty name. */
    private static final TableKey ANNOUNCED_DELETION = new TableKey("", "announced-deletion");

    private static final String TELEMETRY = "telemetry ";

    /** The search for events without a checkpoint ends after this many offsets that hold no device's event. */
    private static final int MAX_SEARCH_OFFSETS = 10_000;

    private final ClusterTopics topics;
    private final EventLookup lookup;
    private final TopicPartition events;
    private final Map<TableKey, CheckpointRecord> latest;
    private final long end;
    private final Map<TableKey, CheckpointRecord> checkpoints = new HashMap<>();
    private final List<PartitionAppend> announcements = new ArrayList<>();
    private long lostEnd;

    /** {@code latest} holds the partition's checkpoints, and {@code end} is the offset after its events. */
    PartitionRepair(
            ClusterTopics topics, EventLookup lookup, int partition, Map<TableKey, CheckpointRecord> latest, long end)
            throws IOException {
        this.topics = topics;
        this.lookup = lookup;
        this.latest = latest;
        this.end = end;
        events = topics.layout().events(partition);
        Optional<EventPointer> last = lastEvent(latest.values());
        if (last.isPresent() && lookup.isLost(last.get(), end)) {
            // The transaction's marker had the offset after its last event.
            lostEnd = last.get().end() + 1;
            rollBackCheckpoints();
        } else if (Optional.ofNullable(latest.get(TransactionalProducer.STAMP))
                .flatMap(CheckpointRecord::lastEvent)
                .isPresent()) {
            adoptEventsFrom(latest.values().stream()
                    .flatMap(record -> record.lastEvent().stream())
                    .mapToLong(EventPointer::end)
                    .max()
                    .orElse(end));
        }
        announceDeletedCheckpoints();
    }

    /** The key of a record that points at a source's last telemetry. That has no checkpoint, as it cannot be replayed. */
    static TableKey telemetryKey(String source) {
        return new TableKey("", TELEMETRY + source);
    }

    /** The newest event that any of the checkpoints points at. If that one is in the log, so are all the others. */
    static Optional<EventPointer> lastEvent(Collection<CheckpointRecord> checkpoints) {
        return checkpoints.stream()
                .flatMap(record -> record.lastEvent().stream())
                .filter(EventPointer::isExact)
                .max(Comparator.comparingLong(EventPointer::offset));
    }

    boolean isNeeded() {
        return !checkpoints.isEmpty() || !announcements.isEmpty();
    }

    /** The checkpoints to write. */
    Map<TableKey, CheckpointRecord> checkpoints() {
        return checkpoints;
    }

    /** The {@code events-missed} events to write, in the same transaction. */
    List<PartitionAppend> announcements() {
        return announcements;
    }

    /** The offset that the events had reached before they were lost, or 0 if none were. */
    long lostEnd() {
        return lostEnd;
    }

    private void rollBackCheckpoints() throws IOException {
        Set<TableKey> affected = new HashSet<>();
        for (Map.Entry<TableKey, CheckpointRecord> checkpoint : latest.entrySet()) {
            TableKey key = checkpoint.getKey();
            if (!isLost(checkpoint.getValue())) {
                continue;
            }
            if (!key.table().isEmpty()) {
                affected.add(key);
            } else if (key.key().startsWith(TELEMETRY)) {
                announce(
                        key.key().substring(TELEMETRY.length()),
                        Map.of(),
                        "Kafka lost telemetry that it had committed");
                checkpoints.put(key, new CheckpointRecord("", EventPointer.before(end)));
            }
        }
        int replaying = 0;
        var history = CheckpointRecord.readHistory(
                topics.brokers(), topics.layout().checkpoints(events.partition()), affected);
        for (Map.Entry<TableKey, List<CheckpointRecord>> entry : history.entrySet()) {
            TableKey key = entry.getKey();
            List<CheckpointRecord> versions = entry.getValue();
            int index = versions.size() - 1;
            while (index >= 0 && isLost(versions.get(index))) {
                index--;
            }
            if (index >= 0) {
                checkpoints.put(key, versions.get(index));
                replaying++;
            } else {
                announce(
                        key.table(),
                        Map.of(key.key(), versions.get(versions.size() - 1).text()),
                        "Kafka lost events that it had committed");
            }
        }
        topics.incidents()
                .report(
                        "events " + events.partition(),
                        "Kafka lost committed records at the end of partition " + events
                                + "; device streams asked to replay: " + replaying
                                + ", with an events-missed: " + announcements.size()
                                + "; bundles' events among those records are gone");
        checkpoints.put(TransactionalProducer.STAMP, new CheckpointRecord("", EventPointer.before(end)));
    }

    private boolean isLost(CheckpointRecord checkpoint) throws IOException {
        Optional<EventPointer> event = checkpoint.lastEvent().filter(EventPointer::isExact);
        return event.isPresent() && lookup.isLostCached(event.get(), end);
    }

    /** Looks for devices' events after the last event that the checkpoints know of. There normally are none. */
    private void adoptEventsFrom(long knownEnd) throws IOException {
        Map<String, EventPointer> lastBySource = new HashMap<>();
        long offset = Math.max(knownEnd, topics.brokers().offsets(List.of(events), OffsetSpec.earliest())[0]);
        long lastFound = offset;
        while (offset < Math.min(end, lastFound + MAX_SEARCH_OFFSETS)) {
            EventLookup.Fetched fetched = lookup.fetch(offset);
            for (KafkaEvent event : fetched.events()) {
                if (!event.entry().feed().isEmpty() && !AlarmEntries.isOwn(event.source(), event.entry())) {
                    lastBySource.put(event.source(), new EventPointer(event.offset(), event.written()));
                    lastFound = event.offset();
                }
            }
            offset = fetched.end();
        }
        if (lastBySource.isEmpty()) {
            return;
        }
        latest.forEach((key, checkpoint) -> {
            EventPointer last = lastBySource.get(key.table());
            if (last != null) {
                checkpoints.put(key, new CheckpointRecord(checkpoint.text(), last));
            }
        });
        announceIfWithoutCheckpoint(lastBySource.keySet(), "Kafka lost the point from which to resume");
        topics.incidents()
                .report(
                        "checkpoints " + events.partition(),
                        "partition " + events
                                + " has events whose checkpoints Kafka lacks; devices that resume from an older one: "
                                + lastBySource.size());
    }

    private void announceDeletedCheckpoints() throws IOException {
        Optional<String> deletion = ClusterMetadata.lostCheckpoints(topics.state());
        if (deletion.isPresent()
                && !deletion.equals(
                        Optional.ofNullable(latest.get(ANNOUNCED_DELETION)).map(CheckpointRecord::text))) {
            List<String> sources = topics.state().cached(PartitionClaims.OWNERS).keySet().stream()
                    .filter(source -> topics.layout().partitionOf(source) == events.partition())
                    .toList();
            announceIfWithoutCheckpoint(sources, "the topic of checkpoints was deleted");
            checkpoints.put(ANNOUNCED_DELETION, new CheckpointRecord(deletion.get(), Optional.empty()));
        }
    }

    private void announceIfWithoutCheckpoint(Collection<String> sources, String reason) {
        Set<String> without = new HashSet<>(sources);
        latest.keySet().forEach(key -> without.remove(key.table()));
        without.forEach(source -> announce(source, Map.of(), reason));
    }

    /** Nothing says any more when the device's last stored event came, so the gap starts with the log. */
    private void announce(String source, Map<String, String> feeds, String reason) {
        Instant now = topics.clock().instant();
        announcements.add(PartitionAppend.of(
                source,
                List.of(TocsinEvents.eventsMissed(now, ClusterMetadata.created(topics.state()), now, reason)),
                feeds));
    }
}
