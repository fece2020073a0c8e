package io.tocsin.registry.delivery;

import io.tocsin.internal.filter.FilterInput;
import io.tocsin.internal.filter.FilterResult;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.registry.scope.StreamScope;
import org.jspecify.annotations.Nullable;

/** Counts the events that enter one stream. */
public final class StreamCounter {
    private volatile long published;
    private long counted;
    private long lastPageNumber;
    private @Nullable StreamScope scope;
    private final EventRoute route = this::count;

    /** Returns the count as of the last page that was matched. */
    public long events() {
        return published;
    }

    void place(RouteIndex routes, StreamScope newScope) {
        scope = newScope;
        routes.put(route, newScope.sources(), newScope.filter());
    }

    void remove(RouteIndex routes) {
        routes.remove(route);
    }

    void publish() {
        published = counted;
    }

    private void count(DispatchPage dispatchPage, LoggedEvent event, FilterInput content, FilterResult verdict) {
        if (verdict == FilterResult.PASS && scope != null && scope.covers(event)) {
            if (lastPageNumber != dispatchPage.number) {
                lastPageNumber = dispatchPage.number;
                counted = published;
                dispatchPage.counters.add(this);
            }
            counted++;
        }
    }
}
