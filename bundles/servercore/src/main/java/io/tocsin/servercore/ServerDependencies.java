package io.tocsin.servercore;

import io.tocsin.api.EventPublisher;
import io.tocsin.internal.access.AccessViews;
import io.tocsin.internal.access.NamedFilters;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.servercore.memory.ServerMemory;
import java.time.Clock;

/**
 * What the server needs of the other bundles and of the JVM.
 *
 * @param memory the budgets that its sessions share
 */
public record ServerDependencies(
        AccessViews views,
        FilterEngine engine,
        NamedFilters namedFilters,
        EventPublisher publisher,
        Clock clock,
        ServerMemory memory) {
    /** Derives the budgets from the size of the heap. */
    public ServerDependencies(
            AccessViews views, FilterEngine engine, NamedFilters namedFilters, EventPublisher publisher, Clock clock) {
        this(
                views,
                engine,
                namedFilters,
                publisher,
                clock,
                ServerMemory.ofHeap(Runtime.getRuntime().maxMemory(), clock));
    }
}
