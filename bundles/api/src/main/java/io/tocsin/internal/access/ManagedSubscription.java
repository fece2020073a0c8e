package io.tocsin.internal.access;

import io.tocsin.api.Filter;
import io.tocsin.api.Subscription;
import java.time.Instant;
import java.util.Optional;

/**
 * A subscription with what RFC 8639 adds. An end that is imposed on it, unlike {@code COMPLETE}, reaches the consumer
 * even while it is paused.
 */
public interface ManagedSubscription extends Subscription {
    /**
     * Replaces filter and stop time. Every event stored after this call is judged by the new ones, and no event is
     * delivered from now on that they would drop.
     *
     * @throws io.tocsin.api.RefusedException with nothing changed
     */
    void modify(Optional<Filter> filter, Optional<Instant> stopTime);

    /**
     * Declines the event that is being delivered, and pauses. That event comes again after {@link #resume}, and waits
     * in the log meanwhile. Only the consumer's {@code onEvent} may call this.
     */
    void deferEvent();

    SubscriptionProgress progress();
}
