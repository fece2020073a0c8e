package io.tocsin.runtime;

import java.time.Duration;
import java.time.Instant;

/** Allows something so many times a minute, so that no device can flood a log. For one thread at a time. */
public final class RateLimit {
    private static final Duration MINUTE = Duration.ofMinutes(1);

    private final int perMinute;
    private Instant since = Instant.EPOCH;
    private int left;

    public RateLimit(int perMinute) {
        this.perMinute = perMinute;
    }

    public boolean take(Instant now) {
        if (Duration.between(since, now).abs().compareTo(MINUTE) >= 0) {
            since = now;
            left = perMinute;
        }
        boolean allowed = left > 0;
        left -= allowed ? 1 : 0;
        return allowed;
    }

    public boolean isUsedUp() {
        return left == 0;
    }
}
