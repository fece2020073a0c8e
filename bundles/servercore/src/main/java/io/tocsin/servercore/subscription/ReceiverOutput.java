package io.tocsin.servercore.subscription;

import io.tocsin.api.Subscription;
import io.tocsin.internal.access.ManagedSubscription;
import io.tocsin.internal.log.LoggedEvent;
import java.time.Duration;

/**
 * Takes the notifications of one receiver to its transport, in order. While the receiver does not read, the output
 * pauses the subscriptions that it has released, so that their events wait in the log. Implementations are thread-safe,
 * and never block.
 */
public interface ReceiverOutput {
    /** Sends a notification that the server made itself. */
    void announce(byte[] notification);

    /**
     * Adds the event that a subscription is delivering, under a new start tag. It may wait for the next {@link #flush}.
     * An event for which there is no memory is deferred, and the subscription is resumed when there is.
     */
    void event(ManagedSubscription subscription, LoggedEvent event, SourceAttribute.Replacement startTag);

    /** Starts to write what has been added. */
    void flush();

    /** Returns whether another update may be sent. If not, {@code retry}, which must not block, is called later. */
    boolean hasRoom(Runnable retry);

    /** Lets a subscription run whenever there is room. */
    void release(Subscription subscription);

    /** Pauses a subscription until it is released. */
    void hold(Subscription subscription);

    /**
     * Holds a subscription if the output is full and the client has read nothing for {@code timeout}.
     *
     * @param onRoom is then called when the client reads again; it must not block
     */
    boolean holdIfStalled(Subscription subscription, Duration timeout, Runnable onRoom);
}
