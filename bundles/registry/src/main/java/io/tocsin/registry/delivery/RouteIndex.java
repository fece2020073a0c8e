package io.tocsin.registry.delivery;

import io.tocsin.internal.filter.CompiledFilter;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.filter.FilterIndex;
import io.tocsin.internal.filter.FilterInput;
import io.tocsin.internal.filter.FilterResult;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.registry.scope.SourceSet;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the routes of an event by its source and through filter indexes, without visiting the others. */
final class RouteIndex {
    private final FilterEngine filters;
    private final Map<String, Bucket> bySource = new HashMap<>();
    private final Bucket anySource;
    private final Map<EventRoute, SourceSet> placed = new HashMap<>();

    RouteIndex(FilterEngine filters) {
        this.filters = filters;
        this.anySource = new Bucket();
    }

    /** Adds a route, or moves it. */
    void put(EventRoute route, SourceSet sources, Optional<CompiledFilter> filter) {
        remove(route);
        placed.put(route, sources);
        sources.enumerated()
                .ifPresentOrElse(
                        names -> names.forEach(name -> bySource.computeIfAbsent(name, any -> new Bucket())
                                .add(route, filter)),
                        () -> anySource.add(route, filter));
    }

    void remove(EventRoute route) {
        SourceSet sources = placed.remove(route);
        if (sources == null) {
            return;
        }
        anySource.remove(route);
        for (String name : sources.enumerated().orElse(Set.of())) {
            bySource.computeIfPresent(name, (any, bucket) -> bucket.remove(route) ? null : bucket);
        }
    }

    void match(DispatchPage dispatchPage, LoggedEvent event) {
        FilterInput content = filters.candidate(event.entry().xml());
        anySource.match(dispatchPage, event, content);
        Bucket own = bySource.get(event.source());
        if (own != null) {
            own.match(dispatchPage, event, content);
        }
    }

    private final class Bucket {
        private final Set<EventRoute> unfiltered = new LinkedHashSet<>();
        private @Nullable FilterIndex<EventRoute> filtered;

        void add(EventRoute route, Optional<CompiledFilter> filter) {
            if (filter.isEmpty()) {
                unfiltered.add(route);
                return;
            }
            if (filtered == null) {
                filtered = filters.newIndex();
            }
            filtered.add(route, filter.get());
        }

        /** Removes a route, and returns true if none is left. */
        boolean remove(EventRoute route) {
            if (!unfiltered.remove(route) && filtered != null) {
                filtered.remove(route);
                filtered = filtered.isEmpty() ? null : filtered;
            }
            return unfiltered.isEmpty() && filtered == null;
        }

        void match(DispatchPage dispatchPage, LoggedEvent event, FilterInput content) {
            for (EventRoute route : unfiltered) {
                route.matched(dispatchPage, event, content, FilterResult.PASS);
            }
            if (filtered != null) {
                filtered.match(content, (route, verdict) -> route.matched(dispatchPage, event, content, verdict));
            }
        }
    }
}
