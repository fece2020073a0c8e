package io.tocsin.internal.access;

import io.tocsin.api.EventConsumer;
import io.tocsin.api.SubscriptionRequest;
import java.util.List;
import java.util.function.Supplier;

/** Streams and subscriptions, less what one user may not see. Thread-safe; only a durable subscribe does I/O. */
public interface AccessView {
    String user();

    boolean isAdmin();

    /** Whether any of the user's roles has an access rule. If not, the user sees nothing and may not log in. */
    boolean isAdmitted();

    /** Whether a rule lets the user see this source, such as a device. */
    boolean sees(String source);

    /** Whether no event of any source is hidden from the user. */
    boolean seesEverything();

    /** By name. */
    List<StreamStatus> streams();

    /** All for an admin, and otherwise the user's own; by id. */
    List<SubscriptionStatus> subscriptions();

    /**
     * Subscribes at the head of the log as it is during this call. The subscription starts paused, so that a reply
     * can go out first: call {@code resume()}.
     *
     * @param receiver who gets the events, for listings: {@code shell}, {@code netconf session 7}
     * @throws io.tocsin.api.RefusedException if the request cannot be met
     */
    ManagedSubscription subscribe(SubscriptionRequest request, String receiver, EventConsumer consumer);

    /**
     * Gives an id and a place in the listings to a subscription that does not read the log, such as YANG-Push.
     *
     * @param target what it is subscribed to, such as {@code datastore operational}
     * @param onKill ends it; must not block
     */
    SubscriptionRegistration enrol(
            String target, String receiver, Supplier<SubscriptionProgress> progress, Runnable onKill);

    /** Ends a subscription. False if there is no such subscription, or this is no admin's view. */
    boolean kill(long id);
}
