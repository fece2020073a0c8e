package io.tocsin.southbound.resume;

import java.time.Instant;
import java.util.Map;
import java.util.NavigableMap;
import java.util.StringJoiner;
import java.util.TreeMap;

/**
 * How many events were stored in each of the latest seconds that had any. A checkpoint keeps this to stand in for the
 * events themselves once retention has removed them, which happens to every device that is quiet for long enough.
 */
final class RecentCounts {
    private static final int MAX_SECONDS = 8;

    private final NavigableMap<Long, long[]> counts = new TreeMap<>();

    /** Nearly every event is of the same second as the one before, and then the map is not touched. */
    private long currentSecond = Long.MIN_VALUE;

    private long[] currentCount = {0};

    static RecentCounts parse(String text) {
        RecentCounts parsed = new RecentCounts();
        for (String item : text.isEmpty() ? new String[0] : text.split(",", -1)) {
            int equals = Math.max(0, item.indexOf('='));
            parsed.counts.put(
                    Long.parseLong(item.substring(0, equals)), new long[] {Long.parseLong(item.substring(equals + 1))});
        }
        return parsed;
    }

    void add(Instant time) {
        if (time.getEpochSecond() != currentSecond) {
            currentSecond = time.getEpochSecond();
            currentCount = counts.computeIfAbsent(currentSecond, second -> new long[1]);
            if (counts.size() > MAX_SECONDS) {
                counts.pollFirstEntry();
            }
        }
        currentCount[0]++;
    }

    /** Forgets the seconds after a time, which would otherwise crowd out those that the clock is now passing. */
    void forgetAfter(Instant time) {
        counts.tailMap(time.getEpochSecond(), false).clear();
        currentSecond = Long.MIN_VALUE;
    }

    /** Returns the counts by second since 1970, in a map of their own. */
    Map<Long, Long> copy() {
        Map<Long, Long> copy = new TreeMap<>();
        counts.forEach((second, count) -> copy.put(second, count[0]));
        return copy;
    }

    String toText() {
        StringJoiner text = new StringJoiner(",");
        counts.forEach((second, count) -> text.add(second + "=" + count[0]));
        return text.toString();
    }
}
