package io.tocsin.http.api;

import io.tocsin.api.Event;
import java.time.Duration;

/**
 * Writes the messages of a response as the client takes them, with a bounded buffer and no thread. It frames them, and
 * keeps a quiet stream alive. It is thread-safe, and drops what it is given after the call has closed. Its callbacks
 * must not block.
 */
public interface EventStreamWriter {
    /**
     * Adds an event, which may wait for the next {@link #flush}. If there is no room, it runs {@code defer} at once and
     * {@code resume} when there is, and returns false. Those are usually the subscription's {@code deferEvent} and
     * {@code resume}, so that the event waits in the log.
     */
    boolean offer(Event event, EventEncoder encoder, Runnable defer, Runnable resume);

    /** Sends a message that is no stored event, whether there is room or not. Ask {@link #hasRoom} before an update. */
    void send(byte[] data);

    /** Tells a client of Server-Sent Events what to send as {@code Last-Event-ID}, without giving it a message. */
    void sendId(String id);

    /** Returns whether another message may be sent. If not, {@code retry} is called later. */
    boolean hasRoom(Runnable retry);

    /** Starts to write what was added. */
    void flush();

    /** Returns for how long the client has taken nothing of what waits for it. */
    Duration stalledFor();

    /** Completes the response once everything is written. */
    void end();

    /** Writes what was added and then cuts the connection, so that the response does not look complete. */
    void abort(String cause);
}
