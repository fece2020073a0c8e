package io.tocsin.runtime;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;

/**
 * Keeps a failure that is over at once, such as a closed session, in {@code tocsin:status} for long enough to be seen.
 * It remembers the latest one and a count, and forgets both after ten minutes without another. It is thread-safe.
 */
public final class RecentFailures {
    private static final Duration RETENTION = Duration.ofMinutes(10);

    private final Clock clock;
    private Instant latestTime = Instant.MIN;
    private String latest = "";
    private long count;

    public RecentFailures(Clock clock) {
        this.clock = clock;
    }

    /** Records a failure. The description is a printable sentence without its full stop. */
    public synchronized void add(String description) {
        count = isRecent() ? count + 1 : 1;
        latest = description;
        latestTime = clock.instant();
    }

    /** Returns a sentence about the latest failure, or nothing if there was none lately. */
    public synchronized Optional<String> describe() {
        if (!isRecent()) {
            return Optional.empty();
        }
        String earlier = count > 1 ? ", after " + (count - 1) + " more" : "";
        return Optional.of(latest + " (at " + latestTime.truncatedTo(ChronoUnit.SECONDS) + earlier + ").");
    }

    private boolean isRecent() {
        return latestTime.isAfter(clock.instant().minus(RETENTION));
    }
}
