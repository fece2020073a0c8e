package io.tocsin.output;

import io.tocsin.api.Event;
import io.tocsin.runtime.Failures;
import java.io.IOException;
import java.util.Deque;
import java.util.concurrent.TimeoutException;

/**
 * Sends events to one receiver. This is all that an output has to implement.
 *
 * <p>{@link #open} is called until it succeeds, and then {@link #send} for one batch at a time. Both may block. Whatever
 * they throw is shown in the status, and the call is repeated after a delay. A sender that has lost its connection must
 * therefore make a new one in the next {@code send}.
 */
@FunctionalInterface
public interface BatchSender extends AutoCloseable {
    /** Connects or checks the receiver, so that a wrong setting shows before the first event comes. */
    default void open() throws IOException {}

    /**
     * Sends events in their order, and returns once the receiver has them all. The durable position then moves past
     * them. If it throws, the events that are still in the batch are sent again, so it should remove those that arrived.
     *
     * @throws SendException to ask for a longer delay, or to say that the receiver will never take an event
     */
    void send(Deque<Event> batch) throws IOException;

    /**
     * Does what has to happen without an event, such as repeating a state or checking the connection. It is called about
     * once a second between batches, and never at the same time as {@link #send}.
     *
     * @param upToDate whether the output has sent all events that are in the log
     */
    default void keepAlive(boolean upToDate) throws IOException {}

    /**
     * Returns whether events that were sent may still be lost, as with a protocol that has no acknowledgements. While
     * that is so, the durable position stays before them, and after any failure the output starts again from there. Any
     * thread may ask.
     */
    default boolean hasUnconfirmed() {
        return false;
    }

    /** Finds out within seconds whether the unconfirmed events have arrived. It is called before the output stops. */
    default void confirm() throws IOException {}

    /** Returns whether an event needs a batch of its own, because it may fail where the events around it would not. */
    default boolean needsOwnBatch(Event event) {
        return false;
    }

    /**
     * Explains a failure to an operator, in one line without secrets. A {@link TimeoutException} stands for a
     * {@link #send} that has not returned for several seconds.
     */
    default String describe(Throwable failure) {
        if (failure instanceof TimeoutException) {
            return "the receiver does not answer";
        }
        return failure instanceof SendException
                ? String.valueOf(failure.getMessage())
                : Failures.rootCause(failure).toString();
    }

    /** Releases the connection. It may be called twice, and while another call is blocked, which should then fail. */
    @Override
    default void close() {}
}
