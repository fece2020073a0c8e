package io.tocsin.runtime;

import java.time.Duration;

/** Deadlines as values of {@link System#nanoTime}, which a change of the wall clock does not move. */
public final class Deadlines {
    private Deadlines() {}

    public static long after(Duration time) {
        return System.nanoTime() + time.toNanos();
    }

    public static boolean isPast(long deadline) {
        return System.nanoTime() - deadline >= 0;
    }
}
