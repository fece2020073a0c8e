package io.tocsin.alarms.table;

import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** Remembers which sources have missed events since their alarm list was last read. */
final class SourceGaps {
    /** Anybody can invent senders of syslog, so the sources that were noted first are forgotten beyond this. */
    private static final int MAX_SOURCES = 200_000;

    private static final int MAX_UNKNOWN_CLEARS = 10_000;

    final Map<String, Instant> missed = new LinkedHashMap<>();
    final Map<String, Instant> listed = new LinkedHashMap<>();

    /** When alarms that the table lacked were cleared, by id. A list that was on its way then must not raise them. */
    final Map<String, Instant> unknownClears = new LinkedHashMap<>();

    /** The latest gap in the log itself, which concerns every source. */
    Instant missedByAll = Instant.EPOCH;

    void noteGap(String source, Instant time) {
        put(missed, source, time, MAX_SOURCES);
    }

    /** Only a source whose list may be read has to remember such a clear. */
    void noteUnknownClear(String source, String id, Instant time) {
        if (unsettled(source).isPresent()) {
            put(unknownClears, id, time, MAX_UNKNOWN_CLEARS);
        }
    }

    boolean isClearedSince(String id, Instant time) {
        return unknownClears.getOrDefault(id, Instant.MIN).isAfter(time);
    }

    void noteList(String source, Instant requested) {
        put(listed, source, requested, MAX_SOURCES);
    }

    /** Returns the time of the latest gap, unless a list that was requested after it has been read. */
    Optional<Instant> unsettled(String source) {
        Instant own = missed.getOrDefault(source, Instant.EPOCH);
        Instant latest = own.isAfter(missedByAll) ? own : missedByAll;
        return Optional.of(latest).filter(listed.getOrDefault(source, Instant.EPOCH)::isBefore);
    }

    void forget(String source) {
        missed.remove(source);
        listed.remove(source);
    }

    private static void put(Map<String, Instant> times, String key, Instant time, int max) {
        times.put(key, time);
        if (times.size() > max) {
            times.remove(times.keySet().iterator().next());
        }
    }
}
