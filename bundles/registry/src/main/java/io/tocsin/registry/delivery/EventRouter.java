package io.tocsin.registry.delivery;

import io.tocsin.api.Position;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.log.LogPage;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.registry.scope.EventSelector;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** Matches pages against the subscriptions and streams of the moment. Only the dispatcher's thread uses it. */
final class EventRouter {
    private final RouteIndex routes;
    private final RecentPages recentPages;
    private final Set<SubscriptionRoute> subscriptions = new HashSet<>();
    private final NavigableMap<Instant, Set<SubscriptionRoute>> byStopTime = new TreeMap<>();
    private long pageCount;

    EventRouter(FilterEngine filters, long windowBytes) {
        routes = new RouteIndex(filters);
        recentPages = new RecentPages(windowBytes);
    }

    RouteIndex routes() {
        return routes;
    }

    /** Adds a subscription's route, or gives it another selector. */
    void connect(SubscriptionRoute route, EventSelector selector) {
        forgetStopTime(route);
        subscriptions.add(route);
        route.place(routes, selector);
        if (!selector.stopTime().equals(Instant.MAX)) {
            byStopTime
                    .computeIfAbsent(selector.stopTime(), any -> new HashSet<>())
                    .add(route);
        }
    }

    void disconnect(SubscriptionRoute route) {
        forgetStopTime(route);
        subscriptions.remove(route);
        routes.remove(route);
    }

    Optional<Instant> nextStopTime() {
        return byStopTime.isEmpty() ? Optional.empty() : Optional.of(byStopTime.firstKey());
    }

    /** Returns the routes whose stop time has come. Each is returned only once. */
    List<SubscriptionRoute> takeDue(Instant now) {
        List<SubscriptionRoute> due = new ArrayList<>();
        while (!byStopTime.isEmpty() && !byStopTime.firstKey().isAfter(now)) {
            due.addAll(byStopTime.pollFirstEntry().getValue());
        }
        return due;
    }

    void distribute(Position before, LogPage page) {
        DispatchPage dispatchPage = new DispatchPage(++pageCount, before, page);
        if (page.gap().isPresent()) {
            subscriptions.forEach(route -> route.join(dispatchPage));
        }
        for (LoggedEvent event : page.events()) {
            routes.match(dispatchPage, event);
        }
        // The counters are settled before a consumer can see an event and ask for them.
        long matches = 0;
        for (SubscriptionRoute route : dispatchPage.subscriptions) {
            matches += route.account();
        }
        dispatchPage.counters.forEach(StreamCounter::publish);
        if (dispatchPage.subscriptions.isEmpty()) {
            return;
        }
        try {
            dispatchPage.subscriptions.forEach(route -> route.handOver(dispatchPage, routes));
            recentPages.add(dispatchPage, matches);
        } catch (RuntimeException | Error e) {
            // Some have the page and some do not, so it can be neither skipped nor read again.
            dispatchPage.subscriptions.forEach(route -> route.fail(e));
        }
    }

    private void forgetStopTime(SubscriptionRoute route) {
        byStopTime.computeIfPresent(route.selector().stopTime(), (any, waiting) -> {
            waiting.remove(route);
            return waiting.isEmpty() ? null : waiting;
        });
    }
}
