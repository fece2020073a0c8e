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
    private final RecentPages window;
    private final Set<SubscriptionRoute> taps = new HashSet<>();
    private final NavigableMap<Instant, Set<SubscriptionRoute>> byStopTime = new TreeMap<>();
    private long rounds;

    EventRouter(FilterEngine filters, long windowBytes) {
        routes = new RouteIndex(filters);
        window = new RecentPages(windowBytes);
    }

    RouteIndex routes() {
        return routes;
    }

    /** Connects a tap, or gives it another selector. */
    void connect(SubscriptionRoute tap, EventSelector selector) {
        forgetStopTime(tap);
        taps.add(tap);
        tap.place(routes, selector);
        if (!selector.stopTime().equals(Instant.MAX)) {
            byStopTime
                    .computeIfAbsent(selector.stopTime(), any -> new HashSet<>())
                    .add(tap);
        }
    }

    void disconnect(SubscriptionRoute tap) {
        forgetStopTime(tap);
        taps.remove(tap);
        routes.remove(tap);
    }

    Optional<Instant> nextStopTime() {
        return byStopTime.isEmpty() ? Optional.empty() : Optional.of(byStopTime.firstKey());
    }

    /** The taps whose stop time has come. Each is given once. */
    List<SubscriptionRoute> takeDue(Instant now) {
        List<SubscriptionRoute> due = new ArrayList<>();
        while (!byStopTime.isEmpty() && !byStopTime.firstKey().isAfter(now)) {
            due.addAll(byStopTime.pollFirstEntry().getValue());
        }
        return due;
    }

    void distribute(Position before, LogPage page) {
        DispatchPage round = new DispatchPage(++rounds, before, page);
        if (page.gap().isPresent()) {
            taps.forEach(tap -> tap.join(round));
        }
        for (LoggedEvent event : page.events()) {
            routes.match(round, event);
        }
        // The counters are settled before a consumer can see an event and ask for them.
        long matches = 0;
        for (SubscriptionRoute tap : round.taps) {
            matches += tap.account();
        }
        round.tallies.forEach(StreamCounter::publish);
        if (round.taps.isEmpty()) {
            return;
        }
        try {
            round.taps.forEach(tap -> tap.handOver(round, routes));
            window.add(round, matches);
        } catch (RuntimeException | Error e) {
            // Some have the page and some do not, so it can be neither skipped nor read again.
            round.taps.forEach(tap -> tap.fail(e));
        }
    }

    private void forgetStopTime(SubscriptionRoute tap) {
        byStopTime.computeIfPresent(tap.selector().stopTime(), (any, waiting) -> {
            waiting.remove(tap);
            return waiting.isEmpty() ? null : waiting;
        });
    }
}
