package io.tocsin.shell;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** Waits for what Karaf tells nobody about, such as its acting on a changed file. */
public final class ConditionPoller {
    private static final Duration TIMEOUT = Duration.ofSeconds(10);
    private static final int POLL_MILLIS = 50;

    private ConditionPoller() {}

    /** Returns when the condition holds, or ten seconds have passed. */
    public static void until(BooleanSupplier condition) throws InterruptedException {
        long deadline = System.nanoTime() + TIMEOUT.toNanos();
        while (!condition.getAsBoolean() && System.nanoTime() - deadline < 0) {
            TimeUnit.MILLISECONDS.sleep(POLL_MILLIS);
        }
    }
}
