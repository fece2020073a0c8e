package io.tocsin.api;

import java.util.List;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The service for subscribing to streams and adding to them. What a bundle subscribed to or registered ends when it
 * lets go of this service.
 */
@ProviderType
public interface EventStreams {
    /** The stream of every event except telemetry. */
    String NETCONF = "NETCONF";

    /** The streams that exist now, by name. */
    List<StreamDefinition> streams();

    /**
     * Adds a stream. As it is a view of the log, it also replays events from before this call.
     *
     * @throws RefusedException if the name is taken or not allowed, or the filter is wrong
     */
    Registration register(StreamDefinition stream);

    /**
     * Starts delivery, on another thread and possibly before this returns.
     *
     * @throws RefusedException if the request cannot be met
     */
    Subscription subscribe(SubscriptionRequest request, EventConsumer consumer);
}
