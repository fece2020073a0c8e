package io.tocsin.southbound.resume;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What a device says about a stream's replay log (RFC 5277 section 3.3.2), by its own clock.
 *
 * @param absent whether it says that there is no replay; saying nothing is not that
 */
public record ReplayLogInfo(
        boolean absent, @Nullable Instant created, @Nullable Instant aged) {
    public static final ReplayLogInfo UNKNOWN = new ReplayLogInfo(false, null, null);

    boolean createdAfter(Instant time) {
        return created != null && created.isAfter(time);
    }

    /** An aged time may have been cut to its second. */
    boolean hasAgedSince(Instant time) {
        return aged != null && !ResumeTracker.isBelow(aged, time);
    }

    boolean agedAfter(Instant time) {
        return aged != null && aged.isAfter(time);
    }
}
