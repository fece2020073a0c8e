package io.tocsin.kafka.topics;

import org.apache.kafka.clients.producer.RecordMetadata;

/**
 * Identifies one record in a partition of events. The offset alone is not enough, because Kafka uses an offset again
 * after it has lost the end of a partition.
 *
 * @param timestamp the record's timestamp in milliseconds; negative if the offset is only an upper bound
 */
public record EventPointer(long offset, long timestamp) {
    public static EventPointer of(RecordMetadata stored) {
        return new EventPointer(stored.offset(), stored.timestamp());
    }

    /** Stands for an unknown event somewhere before the offset {@code end}. */
    public static EventPointer before(long end) {
        return new EventPointer(end - 1, -1);
    }

    /** Whether this points at a known record, which can therefore be looked up. */
    public boolean isExact() {
        return timestamp >= 0;
    }

    /** The offset after the record. */
    public long end() {
        return offset + 1;
    }
}
