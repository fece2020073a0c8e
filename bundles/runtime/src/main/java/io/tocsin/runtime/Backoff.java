package io.tocsin.runtime;

import java.time.Duration;
import java.time.Instant;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Pauses that double with each failure, and are spread so that devices cut off together do not return together. */
public final class Backoff {
    private static final long FIRST_MILLIS = 250;

    /** A success counts only if it lasts, or a device that accepts and then drops would be tried without pause. */
    private static final Duration LASTING = Duration.ofSeconds(5);

    private final long longestMillis;
    private final RandomGenerator random;
    private long millis = FIRST_MILLIS;
    private @Nullable Instant succeeded;

    public Backoff(Duration longest, RandomGenerator random) {
        this.longestMillis = longest.toMillis();
        this.random = random;
    }

    public void succeeded(Instant now) {
        succeeded = succeeded != null ? succeeded : now;
    }

    /** The pause after a failure. */
    public Duration failed(Instant now) {
        if (succeeded != null && now.isAfter(succeeded.plus(LASTING))) {
            millis = FIRST_MILLIS;
        }
        succeeded = null;
        long most = Math.min(millis, longestMillis);
        millis = most * 2;
        return Duration.ofMillis(random.nextLong(most / 2, most + 1));
    }
}
