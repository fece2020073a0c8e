package io.tocsin.kafka.topics;

import io.tocsin.internal.log.LogEntry;

/**
 * An event as it was read from a partition.
 *
 * @param written the record's timestamp, in milliseconds
 */
public record KafkaEvent(long offset, long written, String source, LogEntry entry) {
    private static final int OVERHEAD = 384;

    /** Estimates how many bytes of memory an entry takes. */
    public static long memorySize(LogEntry entry) {
        return (long) entry.xml().length + OVERHEAD;
    }
}
