package io.tocsin.internal.access;

import io.tocsin.api.EventConsumer;
import io.tocsin.api.Position;
import java.util.Optional;

/**
 * Marks a consumer that is part of Tocsin, and so must never skip an event. Whatever one of its methods throws ends the
 * subscription as {@code FAILED}, and a durable position stays before the event that was not taken.
 */
public interface StrictConsumer extends EventConsumer {
    /**
     * Returns a position that the durable position must not pass, because flushed events after it may still be lost. It
     * must not block, and must be set before the flush of the first such event returns.
     */
    default Optional<Position> heldPosition() {
        return Optional.empty();
    }
}
