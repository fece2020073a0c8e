package io.tocsin.kafka.topics;

import io.tocsin.internal.log.Entry;

/**
 * An event in its partition.
 *
 * @param written the record's timestamp, in milliseconds
 */
public record StoredEvent(long offset, long written, String source, Entry entry) {
    private static final int OVERHEAD = 384;

    /** About how much memory an entry takes. */
    public static long weightOf(Entry entry) {
        return (long) entry.xml().length + OVERHEAD;
    }
}
