package io.tocsin.http.api;

import io.tocsin.api.Event;
import java.io.IOException;
import java.io.OutputStream;

/**
 * Writes the data of one message of an event stream. The streams whose encoders are equal share one copy of a large
 * event, so use constants or records.
 */
@FunctionalInterface
public interface EventEncoder {
    /** Writes UTF-8, which may have line breaks. */
    void encode(Event event, OutputStream out) throws IOException;

    /** Returns whether a message has the event's position as its {@code id}, which RFC 8040 advises against. */
    default boolean sendsId() {
        return false;
    }
}
