package io.tocsin.southbound.resume;

import io.tocsin.protocol.Rfc3339;
import io.tocsin.protocol.event.EventFingerprint;
import java.time.Instant;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;

/**
 * What identifies an event among those of one feed.
 *
 * @param hash covers the content and the time, and is equal for an event and its replayed copy
 * @param time the device's event time, or null if it cannot be read
 * @param localTime a time that came without a zone, read as if it were UTC. It is wrong by hours, but it does tell
 *     equal events of different days apart
 */
record EventKey(long hash, @Nullable Instant time, @Nullable Instant localTime) {
    /** A device whose clock is not set may give every event the same time in 1970. */
    private static final Instant EARLIEST_LOCAL_TIME = Instant.parse("1971-01-01T00:00:00Z");

    static EventKey of(@Nullable Instant time, EventFingerprint fingerprint) {
        if (time != null) {
            long hash = (fingerprint.hash() ^ time.getEpochSecond()) * 0x9E3779B97F4A7C15L + time.getNano();
            return new EventKey(hash, time, null);
        }
        Instant localTime = fingerprint
                .deviceTime()
                .flatMap(text -> Rfc3339.parseLocal(text, ZoneOffset.UTC))
                .filter(EARLIEST_LOCAL_TIME::isBefore)
                .orElse(null);
        return new EventKey(fingerprint.hash(), null, localTime);
    }

    /** Whether the same content at another moment would have the same key. */
    boolean isAmbiguous() {
        return time == null && localTime == null;
    }
}
