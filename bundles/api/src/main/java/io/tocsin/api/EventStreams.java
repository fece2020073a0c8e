package io.tocsin.api;

import java.util.List;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The service for subscribing to streams and defining new ones. A bundle's subscriptions and streams end when it
 * releases this service.
 */
@ProviderType
public interface EventStreams {
    /** The name of the stream that has every event except telemetry. */
    String NETCONF = "NETCONF";

    /** Returns the streams that exist now, sorted by name. */
    List<StreamDefinition> streams();

    /**
     * Adds a stream. A stream is a view of the log, so it can also replay events that were stored before this call.
     *
     * @throws RefusedException if the name is taken or not allowed, or the filter is wrong
     */
    Registration register(StreamDefinition stream);

    /**
     * Starts a subscription. Events are delivered on another thread, possibly before this method returns.
     *
     * @throws RefusedException if the request cannot be met
     */
    Subscription subscribe(SubscriptionRequest request, EventConsumer consumer);
}
