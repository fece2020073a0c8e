package io.tocsin.internal.access;

import io.tocsin.api.Filter;
import io.tocsin.api.Subscription;
import java.time.Instant;
import java.util.Optional;

/**
 * A subscription with the operations that RFC 8639 adds. If it is ended for any reason other than {@code COMPLETE}, the
 * consumer is told even while the subscription is paused.
 */
public interface ManagedSubscription extends Subscription {
    /**
     * Replaces the filter and the stop time. They apply to every event that is stored after this call, and from now on
     * no event is delivered that they would drop.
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
