package io.tocsin.internal.access;

import io.tocsin.api.EventConsumer;
import io.tocsin.api.SubscriptionRequest;
import java.util.List;
import java.util.function.Supplier;

/**
 * The streams and subscriptions that one user may see. It is thread-safe, and only subscribing with a durable name does
 * I/O.
 */
public interface AccessView {
    String user();

    boolean isAdmin();

    /**
     * Returns whether any of the user's roles has an access rule. If none has, the user sees nothing and may not log
     * in.
     */
    boolean isAdmitted();

    /** Returns whether an access rule lets the user see this source, such as a device. */
    boolean sees(String source);

    /**
     * Returns whether the user may see an alarm, which is so if an access rule passes the event that raised it.
     *
     * @param raisingEvent the whole notification; if it is empty, only a rule without a filter passes it
     */
    boolean seesAlarm(String source, byte[] raisingEvent);

    /** Returns whether the user may see every event of every source. */
    boolean seesEverything();

    /** Returns the streams that the user may see, sorted by name. */
    List<StreamStatus> streams();

    /** Returns all subscriptions for an admin, and otherwise the user's own. They are sorted by id. */
    List<SubscriptionStatus> subscriptions();

    /**
     * Subscribes at the current head of the log. The subscription starts paused, so that the caller can send its reply
     * before the first event, and then call {@code resume()}.
     *
     * @param receiver who gets the events, for listings: {@code shell}, {@code netconf session 7}
     * @throws io.tocsin.api.RefusedException if the request cannot be met
     */
    default ManagedSubscription subscribe(SubscriptionRequest request, String receiver, EventConsumer consumer) {
        return subscribe(request, ReplayScope.ALL, receiver, consumer);
    }

    /** Subscribes in the same way, but reads only a part of the log. */
    ManagedSubscription subscribe(
            SubscriptionRequest request, ReplayScope scope, String receiver, EventConsumer consumer);

    /**
     * Registers a subscription that does not read the log, such as YANG-Push, so that it gets an id and appears in
     * listings.
     *
     * @param target what it is subscribed to, such as {@code datastore operational}
     * @param onKill ends it; must not block
     */
    SubscriptionRegistration enrol(
            String target, String receiver, Supplier<SubscriptionProgress> progress, Runnable onKill);

    /** Ends a subscription. Returns false if there is no such subscription, or if the user is not an admin. */
    boolean kill(long id);
}
