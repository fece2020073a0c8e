package io.tocsin.api;

import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/** The service for adding events to the log. */
@ProviderType
public interface EventPublisher {
    /**
     * Stores one event. Events of one source keep the order of the calls.
     *
     * @param source the name under which streams and access rules know the event's origin
     * @param xml a whole {@code <notification>}, or bare content, which gets a wrapper with the present time
     * @return the event's position once it is written; fails if the log stops or has too much waiting already
     * @throws RefusedException if the source or the XML is not acceptable
     */
    CompletableFuture<Position> publish(String source, String xml);
}
