package io.tocsin.runtime;

import java.time.Duration;
import java.time.Instant;

/** Allows something so many times a minute, so that no device can flood a log. It is not thread-safe. */
public final class RateLimit {
    private static final Duration MINUTE = Duration.ofMinutes(1);

    private final int perMinute;
    private Instant windowStart = Instant.EPOCH;
    private int remaining;

    public RateLimit(int perMinute) {
        this.perMinute = perMinute;
    }

    public boolean take(Instant now) {
        if (Duration.between(windowStart, now).abs().compareTo(MINUTE) >= 0) {
            windowStart = now;
            remaining = perMinute;
        }
        boolean allowed = remaining > 0;
        remaining -= allowed ? 1 : 0;
        return allowed;
    }

    public boolean isUsedUp() {
        return remaining == 0;
    }
}
