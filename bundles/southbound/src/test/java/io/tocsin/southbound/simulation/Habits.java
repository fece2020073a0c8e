package io.tocsin.southbound.simulation;

import java.time.Duration;
import java.util.Random;

/**
 * What a model device is like. The habits are drawn independently, so they occur in combination.
 *
 * @param capacity the events that its replay log holds, or 0 for no replay
 * @param moduleWithoutReplay whether one of its modules is listed as having no replay, and is not logged
 * @param numbersEvents whether a sequence number, which starts anew with each subscription, precedes the content
 * @param padding extra bytes in each event, which make a replay outgrow what the collector holds back
 */
record Habits(
        boolean rfc8639,
        Duration clockOffset,
        boolean wholeSeconds,
        Times times,
        int capacity,
        Discovery discovery,
        Marker marker,
        Order order,
        Start start,
        boolean moduleWithoutReplay,
        boolean numbersEvents,
        int padding) {

    /** How it writes event times. */
    enum Times {
        RFC_3339,
        ZONELESS,
        UNREADABLE
    }

    /** What it says about its log. */
    enum Discovery {
        NOTHING,
        CREATION_TIME,
        BOTH_TIMES,
        /** The creation time is that of the earliest event in the log, and 1970 before the first. */
        EARLIEST_EVENT
    }

    /** When it marks the end of a replay. */
    enum Marker {
        AT_THE_END,
        EARLY_AND_AGAIN,
        NEVER
    }

    /** The order of a replay. */
    enum Order {
        AS_LOGGED,
        BY_MODULE,
        SHUFFLED
    }

    /** What it does with a start time. */
    enum Start {
        OBEYED,
        OBEYED_EVEN_IN_THE_FUTURE,
        REPLAYS_ALL,
        REPLAYS_NOTHING
    }

    static Habits random(Random random, boolean losesEvents) {
        Discovery discovery = pick(random, Discovery.values());
        Times times = pick(random, Times.RFC_3339, Times.RFC_3339, Times.RFC_3339, Times.ZONELESS, Times.UNREADABLE);
        Duration clockOffset = Duration.ofMillis(pick(random, 0, 0, -7_200_000, 18_000_000, -40_000, 700, -700));
        Start start = losesEvents && random.nextInt(6) == 0
                ? Start.REPLAYS_NOTHING
                : pick(random, Start.OBEYED, Start.OBEYED, Start.OBEYED_EVEN_IN_THE_FUTURE, Start.REPLAYS_ALL);
        // Limit: with no time, only the order tells an old event that is replayed unasked from a new one that is equal.
        boolean needsOrder = times == Times.UNREADABLE && (start == Start.REPLAYS_ALL || clockOffset.toMillis() > 0);
        return new Habits(
                random.nextInt(3) == 0,
                clockOffset,
                random.nextBoolean(),
                times,
                losesEvents ? pick(random, 0, 3, 12, 40, Integer.MAX_VALUE, Integer.MAX_VALUE) : Integer.MAX_VALUE,
                discovery,
                pick(random, Marker.AT_THE_END, Marker.AT_THE_END, Marker.EARLY_AND_AGAIN, Marker.NEVER),
                needsOrder ? Order.AS_LOGGED : pick(random, Order.values()),
                start,
                losesEvents && discovery != Discovery.NOTHING && random.nextInt(6) == 0,
                random.nextInt(4) == 0,
                random.nextInt(12) == 0 ? 4_000 : 0);
    }

    @SafeVarargs
    static <T> T pick(Random random, T... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
