package io.tocsin.southbound.simulation;

import java.time.Duration;
import java.util.Random;

/**
 * What a model device is like.
 *
 * @param capacity the events that its replay log holds; 0 for no replay
 * @param padding extra bytes in each event, which make a replay outgrow what the collector holds back
 */
record Habits(
        boolean rfc8639,
        Duration clockOffset,
        boolean wholeSeconds,
        int capacity,
        Discovery discovery,
        Marker marker,
        int padding) {

    /** What it says about its log. */
    enum Discovery {
        NOTHING,
        CREATION_TIME,
        BOTH_TIMES
    }

    /** When it sends the end of a replay. */
    enum Marker {
        AT_THE_END,
        EARLY_AND_AGAIN,
        NEVER
    }

    static Habits random(Random random, int capacity) {
        return new Habits(
                random.nextInt(3) == 0,
                Duration.ofMillis(pick(random, 0, 0, -7_200_000, 18_000_000, -40_000, 700, -700)),
                random.nextBoolean(),
                capacity,
                pick(random, Discovery.values()),
                pick(random, Marker.AT_THE_END, Marker.AT_THE_END, Marker.EARLY_AND_AGAIN, Marker.NEVER),
                pick(random, 0, 0, 600));
    }

    @SafeVarargs
    static <T> T pick(Random random, T... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
