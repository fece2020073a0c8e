package io.tocsin.kafka.topics;

import io.tocsin.internal.log.LogEntry;

/**
 * An event in its partition.
 *
 * @param written the record's timestamp, in milliseconds
 */
public record KafkaEvent(long offset, long written, String source, LogEntry entry) {
    private static final int OVERHEAD = 384;

    /** About how much memory an entry takes. */
    public static long memorySize(LogEntry entry) {
        return (long) entry.xml().length + OVERHEAD;
    }
}
