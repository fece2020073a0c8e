package io.tocsin.query.events;

import io.tocsin.api.Position;
import io.tocsin.internal.log.EventLog;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;

/**
 * Finds where the newest matches of a query lie. It cuts the log into ever larger ranges from its end, and is told how
 * many matches each one holds. It keeps only positions, so its memory depends neither on the events nor on their number.
 */
final class BackwardSearch {
    private static final int MIN_RANGE_EVENTS = 256;
    private static final int MAX_RANGE_EVENTS = 128 << 10;

    /** The part of the log between two positions. */
    record Range(Position after, Position until) {}

    private final EventLog log;
    private final Position floor;
    private final Deque<Range> found = new ArrayDeque<>();
    private Position end;
    private int rangeEvents;
    private long missing;

    BackwardSearch(EventLog log, Range whole, long wanted) {
        this.log = log;
        floor = whole.after();
        end = whole.until();
        missing = wanted;
        rangeEvents = (int) Math.max(MIN_RANGE_EVENTS, Math.min(wanted, MAX_RANGE_EVENTS));
    }

    /** Returns the next older range to search. */
    Range nextRange() throws IOException {
        Range range = new Range(log.rewind(end, floor, rangeEvents), end);
        end = range.after();
        rangeEvents = Math.min(2 * rangeEvents, MAX_RANGE_EVENTS);
        return range;
    }

    /** Takes the result for the latest range. One with a loss is kept even without matches, so that the loss is told. */
    void add(Range range, long matches, boolean hasLoss) {
        missing -= matches;
        if (matches > 0 || hasLoss) {
            found.addFirst(range);
        }
    }

    boolean isComplete() {
        return hasEnough() || end.equals(floor);
    }

    /** Returns whether as many matches have been found as were wanted. */
    boolean hasEnough() {
        return missing <= 0;
    }

    /** Removes and returns the oldest range that has something to deliver. */
    Optional<Range> takeOldest() {
        return Optional.ofNullable(found.pollFirst());
    }

    /** Returns how many matches at the start of the oldest range are more than were wanted. */
    long surplus() {
        return Math.max(0, -missing);
    }
}
