package io.tocsin.store.segment;

import io.tocsin.api.Position;
import io.tocsin.internal.log.Entry;
import io.tocsin.internal.log.LoggedEvent;

/**
 * An event of the embedded log.
 *
 * @param end the ordinal of the place after it
 */
public record StoredEvent(String source, Entry entry, long segment, int end) implements LoggedEvent {
    @Override
    public Position position() {
        return new Place(segment, end).position();
    }
}
