package io.tocsin.runtime;

import java.time.Duration;
import java.time.Instant;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Gives retry delays that double with each failure. They are randomised, so that devices which were cut off together do
 * not all return together. It is not thread-safe.
 */
public final class Backoff {
    private static final long FIRST_DELAY_MILLIS = 250;

    /** A success counts only if it lasts, or a device that accepts and then drops would be tried without pause. */
    private static final Duration STABLE_AFTER = Duration.ofSeconds(5);

    private final long maxDelayMillis;
    private final RandomGenerator random;
    private long nextDelayMillis = FIRST_DELAY_MILLIS;
    private @Nullable Instant succeeded;

    public Backoff(Duration maxDelay, RandomGenerator random) {
        this.maxDelayMillis = maxDelay.toMillis();
        this.random = random;
    }

    public void succeeded(Instant now) {
        succeeded = succeeded != null ? succeeded : now;
    }

    /** Notes a failure, and returns how long to wait before the next attempt. */
    public Duration failed(Instant now) {
        if (succeeded != null && now.isAfter(succeeded.plus(STABLE_AFTER))) {
            nextDelayMillis = FIRST_DELAY_MILLIS;
        }
        succeeded = null;
        long limit = Math.min(nextDelayMillis, maxDelayMillis);
        nextDelayMillis = limit * 2;
        return Duration.ofMillis(random.nextLong(limit / 2, limit + 1));
    }
}
