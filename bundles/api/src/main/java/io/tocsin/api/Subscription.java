package io.tocsin.api;

import org.osgi.annotation.versioning.ProviderType;

/** A cursor that moves through a stream on behalf of one consumer. Any thread may call its methods. */
@ProviderType
public interface Subscription extends AutoCloseable {
    /** The number that {@code tocsin:subscriptions} shows. */
    long id();

    /** Holds back further events, without tying up a thread. Inside a callback, it takes effect before the next. */
    void pause();

    /** Goes on where {@link #pause} stopped. */
    void resume();

    /**
     * Ends the subscription. It does not wait for a run of events that is under way, which stops at the present event
     * and still gets its {@link EventConsumer#flush}. A durable position is kept.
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
