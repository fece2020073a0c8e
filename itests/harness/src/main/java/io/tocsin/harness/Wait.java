package io.tocsin.harness;

import java.time.Duration;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/** Waits for conditions in a way that suits a loaded machine, with a long timeout and infrequent polling. */
public final class Wait {
    /** The timeout of every wait in the harness. */
    public static final Duration TIMEOUT = Duration.ofMinutes(2);

    private Wait() {}

    /** Starts a wait, as in {@code Wait.that("the device is subscribed to").until(...)}. */
    public static ConditionFactory that(String expectation) {
        return Awaitility.await(expectation)
                .atMost(TIMEOUT)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(200))
                .dontCatchUncaughtExceptions()
                .pollInSameThread();
    }
}
