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

/** Reads all partitions side by side, the earliest write first, so that a replay comes about in order of arrival. */
public final class MergingReader implements LogReader {
    private static final int PAGE_BYTES = 256 << 10;

    /** What passing over an event counts for in a page. */
    private static final int UNSELECTED_BYTES = 32;

    private final ClusterTopics topics;
    private final HeadFollower head;
    private final HistoryFetcher past;
    private final LogSelection selection;

    /** The partitions that can hold a selected event. The reader passes over the others without asking Kafka. */
    private final List<TopicPartition> partitions;

    private final long[] at;
    private long written;
    private boolean begun;

    public MergingReader(
            ClusterTopics topics, HeadFollower head, HistoryFetcher past, Position after, LogSelection selection) {
        this.topics = topics;
        this.head = head;
        this.past = past;
        this.selection = selection;
        TopicLayout layout = topics.layout();
        partitions = selection
                .singleSource()
                .map(source -> List.of(layout.events(layout.partitionOf(source))))
                .orElseGet(layout::allEvents);
        PartitionOffsets start = head.place().parse(after);
        at = start.offsets().clone();
        written = start.written();
    }

    @Override
    public LogPage next(Position until) throws IOException {
        PartitionOffsets limit = head.place().parse(until);
        skipOtherPartitions(limit);
        Optional<LogGap> gap = begun ? Optional.empty() : begin(limit);
        begun = true;
        List<LoggedEvent> events = List.of();
        try {
            events = gap.isPresent() ? events : merge(lanes(limit));
        } catch (OffsetOutOfRangeException e) {
            gap = Optional.of(passMissing().orElseThrow(() -> topics.brokers().explain(e)));
        }
        boolean done = IntStream.range(0, at.length).allMatch(partition -> at[partition] >= limit.offsets()[partition]);
        return new LogPage(gap, events, Arrays.equals(at, limit.offsets()) ? until : place().position(), done);
    }

    private void skipOtherPartitions(PartitionOffsets limit) {
        if (partitions.size() < at.length) {
            int selected = partitions.get(0).partition();
            Arrays.setAll(
                    at,
                    partition -> partition == selected
                            ? at[partition]
                            : Math.max(at[partition], limit.offsets()[partition]));
        }
    }

    private PartitionOffsets place() {
        return head.place().at(written, at);
    }

    /** Asks Kafka only if the start is beyond what this node has read, or if much may be skipped. */
    private Optional<LogGap> begin(PartitionOffsets limit) throws IOException {
        long[] known = head.place().offsets();
        boolean beyond = partitions.stream().anyMatch(each -> at[each.partition()] > known[each.partition()]);
        boolean skips = selection.from().isAfter(Instant.ofEpochMilli(written).plus(ClockSkewIndex.USUAL));
        if (!beyond && !skips) {
            return Optional.empty();
        }
        topics.brokers().checkReachable();
        long[] targets = skips ? firstCandidates(limit) : new long[at.length];
        Optional<LogGap> gap = passMissing();
        Arrays.setAll(at, partition -> Math.max(at[partition], targets[partition]));
        return gap;
    }

    /** The offsets before which no event is late enough for the selection. */
    private long[] firstCandidates(PartitionOffsets limit) throws IOException {
        long[] times = topics.leads().earliestWrites(selection.from(), at.length);
        List<ListOffsetsResultInfo> found = topics.brokers()
                .look(
                        partitions,
                        each -> OffsetSpec.forTimestamp(times[each.partition()]),
                        KafkaClientFactory.PATIENCE);
        long[] targets = limit.offsets().clone();
        for (int index = 0; index < partitions.size(); index++) {
            int partition = partitions.get(index).partition();
            long offset = found.get(index).offset();
            targets[partition] = offset < 0 ? targets[partition] : Math.min(offset, targets[partition]);
        }
        return targets;
    }

    /** Moves on to offsets that Kafka has, and says what was in between. */
    private Optional<LogGap> passMissing() throws IOException {
        long[] known = head.place().offsets();
        long[] starts = topics.brokers().offsets(partitions, OffsetSpec.earliest());
        long[] ends = topics.brokers().offsets(partitions, OffsetSpec.latest());
        List<ListOffsetsResultInfo> oldest = topics.brokers().look(partitions, OffsetSpec.forTimestamp(0));
        long now = topics.clock().millis();
        long resumes = written;
        LogGap.Cause cause = null;
        for (int index = 0; index < partitions.size(); index++) {
            int partition = partitions.get(index).partition();
            if (at[partition] < starts[index]) {
                at[partition] = starts[index];
                cause = cause == null ? LogGap.Cause.RETENTION : cause;
                resumes = Math.max(
                        resumes,
                        oldest.get(index).offset() < 0 ? now : oldest.get(index).timestamp());
            } else if (at[partition] > ends[index]) {
                at[partition] = Math.min(known[partition], ends[index]);
                cause = LogGap.Cause.DAMAGE;
                resumes = Math.max(resumes, now);
            }
        }
        return cause == null
                ? Optional.empty()
                : Optional.of(new LogGap(cause, Instant.ofEpochMilli(written), Instant.ofEpochMilli(resumes)));
    }

    /** A lane for each partition that has more to read. */
    private List<Lane> lanes(PartitionOffsets limit) throws IOException {
        List<Lane> lanes = new ArrayList<>();
        Map<Integer, Long> missing = new HashMap<>();
        for (int partition = 0; partition < at.length; partition++) {
            if (at[partition] < limit.offsets()[partition]) {
                PartitionChunk chunk = inMemory(partition);
                if (chunk == null) {
                    missing.put(partition, at[partition]);
                } else {
                    lanes.add(new Lane(chunk, limit.offsets()[partition]));
                }
            }
        }
        if (!missing.isEmpty()) {
            past.fetch(missing).forEach(chunk -> lanes.add(new Lane(chunk, limit.offsets()[chunk.partition()])));
        }
        return lanes;
    }

    private @Nullable PartitionChunk inMemory(int partition) {
        PartitionChunk recent = head.recent(partition, at[partition]);
        return recent != null ? recent : past.cached(partition, at[partition]);
    }

    /** Ends the page when it is full, or when a lane needs Kafka to say what its next event is. */
    private List<LoggedEvent> merge(List<Lane> lanes) {
        Queue<Lane> waiting = new PriorityQueue<>(
                Comparator.comparingLong(lane -> lane.event().written()));
        boolean starved = false;
        for (Lane lane : lanes) {
            starved |= !lane.line(waiting);
        }
        PagePositions route = new PagePositions(place());
        List<LoggedEvent> events = new ArrayList<>();
        // One event at least, so that readers who crowd each other out of the cache still get on.
        for (long bytes = 0; !waiting.isEmpty() && bytes < PAGE_BYTES && !(starved && bytes > 0); ) {
            Lane lane = waiting.remove();
            KafkaEvent event = lane.event();
            written = event.written();
            bytes += UNSELECTED_BYTES;
            if (selection.includes(event.entry().eventTime())
                    && selection.sources().test(event.source())) {
                events.add(route.pass(lane.chunk.partition(), event));
                bytes += event.entry().xml().length;
            }
            lane.index++;
            starved |= !lane.line(waiting);
        }
        return events;
    }

    /** One partition's part in a page. */
    private final class Lane {
        private final long limit;
        private PartitionChunk chunk;
        private int index;

        Lane(PartitionChunk chunk, long limit) {
            this.chunk = chunk;
            this.limit = limit;
            index = chunk.indexOf(at[chunk.partition()]);
        }

        KafkaEvent event() {
            return chunk.events().get(index);
        }

        /** Moves the reader up to the lane's next event, and lines that up. False if it is not in memory. */
        boolean line(Queue<Lane> waiting) {
            int partition = chunk.partition();
            while (true) {
                boolean hasEvent = index < chunk.events().size();
                at[partition] = Math.min(limit, hasEvent ? event().offset() : chunk.to());
                if (at[partition] == limit) {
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
                index = next.indexOf(at[partition]);
            }
        }
    }
}
