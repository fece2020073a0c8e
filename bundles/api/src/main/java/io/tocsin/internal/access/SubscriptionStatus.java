package io.tocsin.internal.access;

import io.tocsin.api.Filter;
import java.util.Optional;

/**
 * Describes one subscription, for listings.
 *
 * @param target the stream's name, or what was given to {@link AccessView#enrol}
 * @param user empty for a bundle's subscription
 */
public record SubscriptionStatus(
        long id,
        String target,
        String user,
        String receiver,
        Optional<Filter> filter,
        Optional<String> durableName,
        SubscriptionProgress progress) {}
