package io.tocsin.northbound.session;

import io.tocsin.api.EventPublisher;
import io.tocsin.internal.access.NamedFilters;
import io.tocsin.internal.access.Views;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.status.Device;
import java.time.Clock;
import java.util.Collection;

/**
 * What the server needs of the other bundles.
 *
 * @param devices a live, thread-safe collection
 */
public record Services(
        Views views,
        FilterEngine engine,
        NamedFilters namedFilters,
        EventPublisher publisher,
        Collection<Device> devices,
        Clock clock) {}
