package io.tocsin.southbound.resume;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What discovery says about the replay log of a stream (RFC 5277 section 3.3.2). The times are by the device's clock.
 *
 * @param created when the log was created. It is {@link #EMPTY} for a log that has no creation time before its first
 *     event, and null if discovery does not tell
 * @param aged the time of the last event that has left the log, or null if none has
 * @param partsWithoutReplay the other streams that this one includes and that the device does not replay
 */
public record ReplayLogInfo(
        boolean unsupported,
        @Nullable Instant created,
        @Nullable Instant aged,
        List<String> partsWithoutReplay) {
    /** The creation time that Netopeer2 gives a log with no event. Later it gives the time of the earliest one. */
    public static final Instant EMPTY = Instant.EPOCH;

    /** Stands for a stream that discovery does not list. */
    public static final ReplayLogInfo UNKNOWN = new ReplayLogInfo(false, null, null, List.of());
}
