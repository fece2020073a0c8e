package io.tocsin.northbound.session;

import io.tocsin.api.EventPublisher;
import io.tocsin.internal.access.AccessViews;
import io.tocsin.internal.access.NamedFilters;
import io.tocsin.internal.filter.FilterEngine;
import java.time.Clock;

/** What the server needs of the other bundles. */
public record ServerDependencies(
        AccessViews views, FilterEngine engine, NamedFilters namedFilters, EventPublisher publisher, Clock clock) {}
