package io.tocsin.kafka.read;

import io.tocsin.api.Position;
import io.tocsin.internal.log.LogGap;
import io.tocsin.internal.log.LogPage;
import io.tocsin.internal.log.LogReader;
import io.tocsin.internal.log.LogSelection;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.kafka.client.KafkaClientFactory;
import io.tocsin.kafka.topics.ClockSkewIndex;
import io.tocsin.kafka.topics.ClusterTopics;
import io.tocsin.kafka.topics.KafkaEvent;
import io.tocsin.kafka.topics.PartitionOffsets;
import io.tocsin.kafka.topics.TopicLayout;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.ListOffsetsResult.ListOffsetsResultInfo;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Reads the partitions side by side and always takes the event that was written first, so that a replay comes roughly
 * in the order of arrival.
 */
public final class MergingReader implements LogReader {
    private static final int PAGE_BYTES = 256 << 10;

    /** An event that is not selected counts as this many bytes of a page, which bounds the work for one page. */
    private static final int UNSELECTED_BYTES = 32;

    private final ClusterTopics topics;
    private final HeadFollower head;
    private final HistoryFetcher history;
    private final LogSelection selection;

    /** The partitions that can hold a selected event. The reader passes over the others without asking Kafka. */
    private final List<TopicPartition> partitions;

    private final long[] nextOffsets;
    private long written;
    private boolean started;

    public MergingReader(
            ClusterTopics topics, HeadFollower head, HistoryFetcher history, Position after, LogSelection selection) {
        this.topics = topics;
        this.head = head;
        this.history = history;
        this.selection = selection;
        TopicLayout layout = topics.layout();
        partitions = selection
                .singleSource()
                .map(source -> List.of(layout.events(layout.partitionOf(source))))
                .orElseGet(layout::allEvents);
        PartitionOffsets start = head.current().parse(after);
        nextOffsets = start.offsets().clone();
        written = start.written();
    }

    @Override
    public LogPage next(Position until) throws IOException {
        PartitionOffsets limit = head.current().parse(until);
        skipOtherPartitions(limit);
        Optional<LogGap> gap = started ? Optional.empty() : begin(limit);
        started = true;
        List<LoggedEvent> events = List.of();
        try {
            events = gap.isPresent() ? events : merge(cursors(limit));
        } catch (OffsetOutOfRangeException e) {
            gap = Optional.of(skipMissing().orElseThrow(() -> topics.brokers().toIoException(e)));
        }
        boolean done = IntStream.range(0, nextOffsets.length)
                .allMatch(partition -> nextOffsets[partition] >= limit.offsets()[partition]);
        return new LogPage(
                gap,
                events,
                Arrays.equals(nextOffsets, limit.offsets()) ? until : current().position(),
                done);
    }

    private void skipOtherPartitions(PartitionOffsets limit) {
        if (partitions.size() < nextOffsets.length) {
            int selected = partitions.get(0).partition();
            Arrays.setAll(
                    nextOffsets,
                    partition -> partition == selected
                            ? nextOffsets[partition]
                            : Math.max(nextOffsets[partition], limit.offsets()[partition]));
        }
    }

    private PartitionOffsets current() {
        return head.current().at(written, nextOffsets);
    }

    /**
     * Checks the starting position and skips what is too old for the selection. It asks Kafka only if the start is
     * beyond what this node has read, or if much can be skipped.
     */
    private Optional<LogGap> begin(PartitionOffsets limit) throws IOException {
        long[] known = head.current().offsets();
        boolean beyond = partitions.stream().anyMatch(each -> nextOffsets[each.partition()] > known[each.partition()]);
        boolean skips = selection.from().isAfter(Instant.ofEpochMilli(written).plus(ClockSkewIndex.TOLERATED_SKEW));
        if (!beyond && !skips) {
            return Optional.empty();
        }
        topics.brokers().checkReachable();
        long[] targets = skips ? firstCandidates(limit) : new long[nextOffsets.length];
        Optional<LogGap> gap = skipMissing();
        Arrays.setAll(nextOffsets, partition -> Math.max(nextOffsets[partition], targets[partition]));
        return gap;
    }

    /** Returns for each partition the offset before which no event is late enough for the selection. */
    private long[] firstCandidates(PartitionOffsets limit) throws IOException {
        long[] times = topics.clockSkew().earliestWrites(selection.from(), nextOffsets.length);
        List<ListOffsetsResultInfo> found = topics.brokers()
                .listOffsets(
                        partitions,
                        each -> OffsetSpec.forTimestamp(times[each.partition()]),
                        KafkaClientFactory.TIMEOUT);
        long[] targets = limit.offsets().clone();
        for (int index = 0; index < partitions.size(); index++) {
            int partition = partitions.get(index).partition();
            long offset = found.get(index).offset();
            targets[partition] = offset < 0 ? targets[partition] : Math.min(offset, targets[partition]);
        }
        return targets;
    }

    /** Moves the reader to offsets that Kafka has, and returns the gap if it had to move. */
    private Optional<LogGap> skipMissing() throws IOException {
        long[] known = head.current().offsets();
        long[] starts = topics.brokers().offsets(partitions, OffsetSpec.earliest());
        long[] ends = topics.brokers().offsets(partitions, OffsetSpec.latest());
        List<ListOffsetsResultInfo> oldest = topics.brokers().listOffsets(partitions, OffsetSpec.forTimestamp(0));
        long now = topics.clock().millis();
        long resumes = written;
        LogGap.Cause cause = null;
        for (int index = 0; index < partitions.size(); index++) {
            int partition = partitions.get(index).partition();
            if (nextOffsets[partition] < starts[index]) {
                nextOffsets[partition] = starts[index];
                cause = cause == null ? LogGap.Cause.RETENTION : cause;
                resumes = Math.max(
                        resumes,
                        oldest.get(index).offset() < 0 ? now : oldest.get(index).timestamp());
            } else if (nextOffsets[partition] > ends[index]) {
                nextOffsets[partition] = Math.min(known[partition], ends[index]);
                cause = LogGap.Cause.DAMAGE;
                resumes = Math.max(resumes, now);
            }
        }
        return cause == null
                ? Optional.empty()
                : Optional.of(new LogGap(cause, Instant.ofEpochMilli(written), Instant.ofEpochMilli(resumes)));
    }

    /** Returns a cursor for each partition that has more to read, fetching what is not in memory. */
    private List<PartitionCursor> cursors(PartitionOffsets limit) throws IOException {
        List<PartitionCursor> cursors = new ArrayList<>();
        Map<Integer, Long> missing = new HashMap<>();
        for (int partition = 0; partition < nextOffsets.length; partition++) {
            if (nextOffsets[partition] < limit.offsets()[partition]) {
                PartitionChunk chunk = inMemory(partition);
                if (chunk == null) {
                    missing.put(partition, nextOffsets[partition]);
                } else {
                    cursors.add(new PartitionCursor(chunk, limit.offsets()[partition]));
                }
            }
        }
        if (!missing.isEmpty()) {
            history.fetch(missing)
                    .forEach(chunk -> cursors.add(new PartitionCursor(chunk, limit.offsets()[chunk.partition()])));
        }
        return cursors;
    }

    private @Nullable PartitionChunk inMemory(int partition) {
        PartitionChunk recent = head.recent(partition, nextOffsets[partition]);
        return recent != null ? recent : history.cached(partition, nextOffsets[partition]);
    }

    /** Collects one page. The page ends when it is full, or when the next event of some partition is not in memory. */
    private List<LoggedEvent> merge(List<PartitionCursor> cursors) {
        // PositionRewinder relies on this order among events of the same millisecond.
        Queue<PartitionCursor> waiting = new PriorityQueue<>(Comparator.<PartitionCursor>comparingLong(
                        cursor -> cursor.event().written())
                .thenComparingInt(cursor -> cursor.chunk.partition()));
        boolean needsFetch = false;
        for (PartitionCursor cursor : cursors) {
            needsFetch |= !cursor.enqueueNext(waiting);
        }
        PagePositions positions = new PagePositions(current());
        List<LoggedEvent> events = new ArrayList<>();
        // It takes at least one event, so that readers which evict each other's chunks from the cache still advance.
        for (long bytes = 0; !waiting.isEmpty() && bytes < PAGE_BYTES && !(needsFetch && bytes > 0); ) {
            PartitionCursor cursor = waiting.remove();
            KafkaEvent event = cursor.event();
            written = event.written();
            bytes += UNSELECTED_BYTES;
            if (selection.includes(event.entry().eventTime())
                    && selection.sources().test(event.source())) {
                events.add(positions.add(cursor.chunk.partition(), event));
                bytes += event.entry().xml().length;
            }
            cursor.index++;
            needsFetch |= !cursor.enqueueNext(waiting);
        }
        return events;
    }

    /** The reader's place in one partition while it collects a page. */
    private final class PartitionCursor {
        private final long limit;
        private PartitionChunk chunk;
        private int index;

        PartitionCursor(PartitionChunk chunk, long limit) {
            this.chunk = chunk;
            this.limit = limit;
            index = chunk.indexOf(nextOffsets[chunk.partition()]);
        }

        KafkaEvent event() {
            return chunk.events().get(index);
        }

        /**
         * Moves the reader to this partition's next event and puts this cursor in the queue. Returns false if that
         * event is not in memory.
         */
        boolean enqueueNext(Queue<PartitionCursor> waiting) {
            int partition = chunk.partition();
            while (true) {
                boolean hasEvent = index < chunk.events().size();
                nextOffsets[partition] = Math.min(limit, hasEvent ? event().offset() : chunk.to());
                if (nextOffsets[partition] == limit) {
                    return true;
                }
                if (hasEvent) {
                    return waiting.add(this);
                }
                PartitionChunk next = inMemory(partition);
                if (next == null) {
                    return false;
                }
                chunk = next;
                index = next.indexOf(nextOffsets[partition]);
            }
        }
    }
}
