package io.tocsin.api;

import org.osgi.annotation.versioning.ProviderType;

/** Controls the delivery of a stream's events to one consumer. Any thread may call its methods. */
@ProviderType
public interface Subscription extends AutoCloseable {
    /** Returns the id that {@code tocsin:subscriptions} shows. */
    long id();

    /**
     * Stops delivery until {@link #resume}, without blocking a thread. If a callback calls it, no further event is
     * delivered after that callback.
     */
    void pause();

    /** Continues delivery where {@link #pause} stopped it. */
    void resume();

    /**
     * Ends the subscription without waiting for a delivery in progress. That delivery stops after the current event,
     * and {@link EventConsumer#flush} is still called for it. A durable position is kept.
     */
    @Override
    void close();

    /** Why a subscription ended. Later releases may add reasons. */
    enum End {
        /** Everything that was asked for has been delivered. */
        COMPLETE,
        /** An operator ended it. */
        KILLED,
        /** Its stream no longer exists. */
        STREAM_REMOVED,
        /** Its user may no longer see the stream. */
        ACCESS_WITHDRAWN,
        /** Tocsin or its log is stopping. */
        STOPPED,
        /** The log could not be read, memory ran out, or {@link EventConsumer#flush} threw. */
        FAILED
    }
}
