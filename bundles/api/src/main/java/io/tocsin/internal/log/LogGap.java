package io.tocsin.internal.log;

import java.time.Instant;

/**
 * A stretch of the log that a reader had to skip.
 *
 * @param from the arrival time at which it starts, as near as the log knows
 * @param to the arrival time at which it ends
 */
public record LogGap(Cause cause, Instant from, Instant to) {
    /** Why the events are gone. */
    public enum Cause {
        RETENTION,
        DAMAGE
    }
}
