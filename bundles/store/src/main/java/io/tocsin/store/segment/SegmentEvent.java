package io.tocsin.store.segment;

import io.tocsin.api.Position;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.log.LoggedEvent;

/**
 * An event of the embedded log.
 *
 * @param end the ordinal of the position after it
 */
public record SegmentEvent(String source, LogEntry entry, long segment, int end) implements LoggedEvent {
    @Override
    public Position position() {
        return new LogPosition(segment, end).toPosition();
    }
}
