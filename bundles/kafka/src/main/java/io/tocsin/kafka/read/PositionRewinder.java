package io.tocsin.kafka.read;

import io.tocsin.api.Position;
import io.tocsin.kafka.topics.ClusterTopics;
import io.tocsin.kafka.topics.KafkaEvent;
import io.tocsin.kafka.topics.PartitionOffsets;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.ListOffsetsResult.ListOffsetsResultInfo;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;

/**
 * Finds earlier positions in the log. Partitions fill at different rates, so it cuts all of them at one time of writing,
 * which it looks for in Kafka's time index. What follows such a cut is newer than what precedes it, in every partition.
 */
public final class PositionRewinder {
    private static final long FIRST_STEP_MILLIS = 1000;
    private static final int STEP_GROWTH = 8;

    private final ClusterTopics topics;
    private final HeadFollower head;
    private final HistoryFetcher history;

    public PositionRewinder(ClusterTopics topics, HeadFollower head, HistoryFetcher history) {
        this.topics = topics;
        this.head = head;
        this.history = history;
    }

    /** Implements {@link io.tocsin.internal.log.EventLog#rewind}. It counts offsets, which transaction markers have too. */
    public Position rewind(Position from, Position floor, int events) throws IOException {
        PartitionOffsets end = withinLog(from);
        long[] lowest = end.parse(floor).offsets();
        long[] starts = startOffsets();
        Arrays.setAll(starts, partition -> Math.max(starts[partition], lowest[partition]));
        if (distance(starts, end) <= events) {
            return floor;
        }
        // A cut at the time "late" leaves too few events after it, and the search ends with one that leaves enough.
        long late = Math.max(end.written(), topics.clock().millis()) + 1;
        PartitionOffsets cut = cutAt(end.written() + 1, starts, end);
        for (long step = FIRST_STEP_MILLIS; distance(cut.offsets(), end) < events; step *= STEP_GROWTH) {
            late = cut.written();
            if (late == 0) {
                return floor;
            }
            cut = cutAt(Math.max(0, late - step), starts, end);
        }
        while (distance(cut.offsets(), end) > 2L * events && late - cut.written() > 1) {
            PartitionOffsets middle = cutAt((cut.written() + late) / 2, starts, end);
            if (distance(middle.offsets(), end) < events) {
                late = middle.written();
            } else {
                cut = middle;
            }
        }
        return cut.position();
    }

    /**
     * Implements {@link io.tocsin.internal.log.EventLog#beforeEvent}. A position does not name its event's partition, but
     * the event is the last of its partition and was written at the position's time. If several are, a reader gave the
     * one in the highest partition last.
     */
    public Position beforeEvent(Position position) throws IOException {
        PartitionOffsets after = withinLog(position);
        long[] starts = startOffsets();
        Map<Integer, Long> lastOffsets = new HashMap<>();
        for (int partition = 0; partition < starts.length; partition++) {
            if (after.offsets()[partition] > starts[partition]) {
                lastOffsets.put(partition, after.offsets()[partition] - 1);
            }
        }
        try {
            return history.fetch(lastOffsets).stream()
                    .filter(chunk -> startsWithEventOf(chunk, after.written()))
                    .max(Comparator.comparingInt(PartitionChunk::partition))
                    .map(chunk -> after.with(chunk.partition(), chunk.from()))
                    .orElse(after)
                    .position();
        } catch (OffsetOutOfRangeException e) {
            throw topics.brokers().toIoException(e);
        }
    }

    private static boolean startsWithEventOf(PartitionChunk chunk, long written) {
        List<KafkaEvent> events = chunk.events();
        return !events.isEmpty()
                && events.get(0).offset() == chunk.from()
                && events.get(0).written() == written;
    }

    /** Decodes a position. Whatever it has beyond the head is left out, since a reader would wait for that. */
    private PartitionOffsets withinLog(Position position) {
        PartitionOffsets known = head.current();
        PartitionOffsets given = known.parse(position);
        long[] offsets = new long[known.offsets().length];
        Arrays.setAll(offsets, partition -> Math.min(given.offsets()[partition], known.offsets()[partition]));
        return known.at(given.written(), offsets);
    }

    private long[] startOffsets() throws IOException {
        topics.brokers().checkReachable();
        return topics.brokers().offsets(topics.layout().allEvents(), OffsetSpec.earliest());
    }

    /** Returns the position before all that was written at this time or later, kept between the two bounds. */
    private PartitionOffsets cutAt(long time, long[] starts, PartitionOffsets end) throws IOException {
        List<ListOffsetsResultInfo> found =
                topics.brokers().listOffsets(topics.layout().allEvents(), OffsetSpec.forTimestamp(time));
        long[] offsets = new long[starts.length];
        Arrays.setAll(offsets, partition -> {
            long first = found.get(partition).offset();
            long last = end.offsets()[partition];
            return Math.max(starts[partition], first < 0 ? last : Math.min(first, last));
        });
        return end.at(time, offsets);
    }

    private static long distance(long[] from, PartitionOffsets to) {
        return IntStream.range(0, from.length)
                .mapToLong(partition -> Math.max(0, to.offsets()[partition] - from[partition]))
                .sum();
    }
}
