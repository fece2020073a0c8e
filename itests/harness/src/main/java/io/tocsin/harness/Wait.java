package io.tocsin.harness;

import java.time.Duration;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/** Waiting that suits a process on a loaded machine: patient, and sparing with its questions. */
public final class Wait {
    /** How long anything may take before it counts as never. */
    public static final Duration PATIENCE = Duration.ofMinutes(2);

    private Wait() {}

    /** As in {@code Wait.that("the device is subscribed to").until(...)}. */
    public static ConditionFactory that(String expectation) {
        return Awaitility.await(expectation)
                .atMost(PATIENCE)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(200))
                .dontCatchUncaughtExceptions()
                .pollInSameThread();
    }
}
