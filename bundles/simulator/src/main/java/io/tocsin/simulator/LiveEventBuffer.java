package io.tocsin.simulator;

import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;

/** Numbers a device's events, and holds each one until every subscription has sent it. */
final class LiveEventBuffer {
    /** How many events a subscriber may fall behind before it loses its session. */
    static final int MAX_LAG = 500_000;

    private final LongSupplier slowestCursor;
    private final List<DeviceEvent> events = new ArrayList<>();
    private long firstNumber;
    private int trimAtSize;

    /** {@code slowestCursor} gives the number of the oldest event that a subscription has yet to send. */
    LiveEventBuffer(LongSupplier slowestCursor) {
        this.slowestCursor = slowestCursor;
    }

    void append(DeviceEvent event) {
        events.add(event);
        if (events.size() >= trimAtSize) {
            long keepFrom = Math.max(Math.min(head(), slowestCursor.getAsLong()), head() - MAX_LAG);
            int surplus = (int) Math.max(0, keepFrom - firstNumber);
            events.subList(0, surplus).clear();
            firstNumber += surplus;
            trimAtSize = events.size() * 3 / 2 + 64;
        }
    }

    /** Returns the number that the next event will have. */
    long head() {
        return firstNumber + events.size();
    }

    boolean hasDropped(long number) {
        return number < firstNumber;
    }

    DeviceEvent get(long number) {
        return events.get((int) (number - firstNumber));
    }
}
