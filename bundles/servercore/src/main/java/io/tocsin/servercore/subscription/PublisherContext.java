package io.tocsin.servercore.subscription;

import io.tocsin.api.Filter;
import io.tocsin.internal.access.AccessViews;
import io.tocsin.internal.access.NamedFilter;
import io.tocsin.internal.access.NamedFilters;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.servercore.config.ServerSettings;
import io.tocsin.servercore.data.Datastores;
import io.tocsin.servercore.memory.ServerMemory;
import io.tocsin.servercore.rpc.FilterXml;
import java.time.Clock;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * What the subscriptions of all sessions share; RFC 8639 calls the server a publisher.
 *
 * @param settings as they are at the time of asking
 */
public record PublisherContext(
        AccessViews views,
        FilterEngine engine,
        NamedFilters namedFilters,
        FilterXml filterXml,
        Datastores datastores,
        SubscriptionsSection subscriptionsSection,
        SourceAttribute sourceAttribute,
        ServerMemory memory,
        Supplier<ServerSettings> settings,
        Clock clock) {

    Optional<Filter> namedFilter(NamedFilter.Kind kind, String name) {
        return namedFilters.all().stream()
                .filter(filter -> filter.kind() == kind && filter.name().equals(name))
                .map(NamedFilter::filter)
                .findFirst();
    }
}
