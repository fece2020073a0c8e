package io.tocsin.kafka.topics;

import io.tocsin.internal.log.LogEntry;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * Lets a replay by event time use Kafka's index of write times. An event is nearly always written after it happened, so
 * a replay can skip what was written before its start time. The exception is an event from a device whose clock is
 * ahead. Before such an event is written, this class records in the shared state how far ahead it is at most, in which
 * partition, and in which hour.
 */
public final class ClockSkewIndex {
    /**
     * A clock may be this far ahead without being recorded. It also covers the difference between the clocks of nodes
     * and brokers.
     */
    public static final Duration TOLERATED_SKEW = Duration.ofMinutes(1);

    private static final String TABLE = "leads";
    private static final long HOUR_SECONDS = Duration.ofHours(1).toSeconds();

    /**
     * Says that events written to a partition before {@code until} may have times up to {@code skew} ahead. Both are in
     * seconds.
     */
    private record SkewEntry(int partition, long skew, long until) {
        static SkewEntry of(String key) {
            String[] parts = key.split(" ", -1);
            return new SkewEntry(Integer.parseInt(parts[0]), Long.parseLong(parts[1]), Long.parseLong(parts[2]));
        }

        String key() {
            return partition + " " + skew + " " + until;
        }
    }

    private final KafkaStateStore state;

    public ClockSkewIndex(KafkaStateStore state) {
        this.state = state;
    }

    /** Must be called before the entries are written. It blocks only when their skew is new in this hour. */
    public void recordSkew(int partition, List<LogEntry> entries, Instant written) throws IOException {
        long now = written.getEpochSecond();
        long skew = 0;
        for (LogEntry entry : entries) {
            skew = Math.max(skew, entry.eventTime().getEpochSecond() + 1 - now);
        }
        if (skew > TOLERATED_SKEW.toSeconds()) {
            String key = new SkewEntry(partition, Long.highestOneBit(skew) * 2, (now / HOUR_SECONDS + 1) * HOUR_SECONDS)
                    .key();
            if (!state.cached(TABLE).containsKey(key)) {
                state.put(TABLE, key, "");
                state.catchUp();
            }
        }
    }

    /**
     * Returns for each partition a write time, in milliseconds, before which no event has {@code eventTime} or a later
     * time.
     */
    public long[] earliestWrites(Instant eventTime, int partitions) throws IOException {
        long wanted = eventTime.getEpochSecond();
        long[] skews = new long[partitions];
        for (String key : state.all(TABLE).keySet()) {
            SkewEntry skewEntry = SkewEntry.of(key);
            if (skewEntry.until + skewEntry.skew >= wanted) {
                skews[skewEntry.partition] = Math.max(skews[skewEntry.partition], skewEntry.skew);
            }
        }
        return Arrays.stream(skews)
                .map(skew -> TimeUnit.SECONDS.toMillis(Math.max(0, wanted - skew - TOLERATED_SKEW.toSeconds())))
                .toArray();
    }

    /**
     * Removes the entries about events that retention has deleted. {@code oldest} holds each partition's oldest write
     * time in milliseconds.
     */
    public void forgetBefore(long[] oldest) throws IOException {
        List<String> stale = state.cached(TABLE).keySet().stream()
                .map(SkewEntry::of)
                .filter(skewEntry ->
                        skewEntry.until + HOUR_SECONDS < TimeUnit.MILLISECONDS.toSeconds(oldest[skewEntry.partition]))
                .map(SkewEntry::key)
                .toList();
        state.change(TABLE, Map.of(), stale);
    }
}
