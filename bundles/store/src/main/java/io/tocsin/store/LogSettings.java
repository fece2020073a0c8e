package io.tocsin.store;

import java.time.Duration;

/**
 * The settings that can be changed while the log is open.
 *
 * @param fsync how long a written event may wait for the disk; zero means that it is not readable before
 */
public record LogSettings(long retentionSize, Duration retentionAge, Duration fsync) {
    /** Settings under which retention removes nothing. */
    public static final LogSettings KEEP_ALL =
            new LogSettings(Long.MAX_VALUE, Duration.ofDays(365_000), Duration.ofSeconds(1));

    /** Retention removes whole segments, so a segment is limited to this fraction of the retention size and age. */
    private static final int SEGMENTS_PER_RETENTION = 16;

    private static final long MAX_SEGMENT_BYTES = 128 << 20;

    long segmentBytes() {
        return Math.max(1, Math.min(retentionSize / SEGMENTS_PER_RETENTION, MAX_SEGMENT_BYTES));
    }

    Duration segmentAge() {
        return Duration.ofMillis(retentionAge.toMillis() / SEGMENTS_PER_RETENTION);
    }
}
