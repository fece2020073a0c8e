package io.tocsin.simulator;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** A device's latest events, by number. One that has aged out stays a while for subscribers that still need it. */
final class ReplayLog {
    /** How far a subscriber may fall behind the oldest replayable event before it loses its session. */
    static final int MOST_LAG = 500_000;

    record Entry(String stream, Instant time, Supplier<byte[]> message) {}

    private final int capacity;
    private final LongSupplier slowestCursor;
    private final List<Entry> entries = new ArrayList<>();
    private long firstHeld;
    private long oldest;
    private int trimAt;
    private Instant created;
    private Optional<Instant> aged = Optional.empty();

    ReplayLog(int capacity, Instant created, LongSupplier slowestCursor) {
        this.capacity = capacity;
        this.created = created;
        this.slowestCursor = slowestCursor;
    }

    void append(Entry entry) {
        entries.add(entry);
        if (head() - oldest > capacity) {
            aged = Optional.of(get(oldest++).time());
        }
        if (entries.size() >= trimAt) {
            long keepFrom = Math.max(Math.min(oldest, slowestCursor.getAsLong()), oldest - MOST_LAG);
            int surplus = (int) Math.max(0, keepFrom - firstHeld);
            entries.subList(0, surplus).clear();
            firstHeld += surplus;
            trimAt = entries.size() * 3 / 2 + 64;
        }
    }

    /** Starts afresh, as after a loss of power. */
    void reset(Instant now) {
        oldest = head();
        created = now;
        aged = Optional.empty();
    }

    /** The number that the next event will have. */
    long head() {
        return firstHeld + entries.size();
    }

    /** The number of the oldest event that can be replayed. */
    long oldest() {
        return oldest;
    }

    boolean hasDropped(long number) {
        return number < firstHeld;
    }

    Entry get(long number) {
        return entries.get((int) (number - firstHeld));
    }

    Instant created() {
        return created;
    }

    /** The time of the last event that aged out. */
    Optional<Instant> aged() {
        return aged;
    }
}
