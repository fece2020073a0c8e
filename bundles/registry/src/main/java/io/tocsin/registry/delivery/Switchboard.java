package io.tocsin.registry.delivery;

import io.tocsin.api.Position;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.internal.log.Page;
import io.tocsin.registry.scope.Selector;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** Matches pages against the subscriptions and streams of the moment. Only the dispatcher's thread uses it. */
final class Switchboard {
    private final Routes routes;
    private final Window window;
    private final Set<Tap> taps = new HashSet<>();
    private final NavigableMap<Instant, Set<Tap>> byStopTime = new TreeMap<>();
    private long rounds;

    Switchboard(FilterEngine filters, long windowBytes) {
        routes = new Routes(filters);
        window = new Window(windowBytes);
    }

    Routes routes() {
        return routes;
    }

    /** Connects a tap, or gives it another selector. */
    void connect(Tap tap, Selector selector) {
        forgetStopTime(tap);
        taps.add(tap);
        tap.place(routes, selector);
        if (!selector.stopTime().equals(Instant.MAX)) {
            byStopTime
                    .computeIfAbsent(selector.stopTime(), any -> new HashSet<>())
                    .add(tap);
        }
    }

    void disconnect(Tap tap) {
        forgetStopTime(tap);
        taps.remove(tap);
        routes.remove(tap);
    }

    Optional<Instant> nextStopTime() {
        return byStopTime.isEmpty() ? Optional.empty() : Optional.of(byStopTime.firstKey());
    }

    /** The taps whose stop time has come. Each is given once. */
    List<Tap> takeDue(Instant now) {
        List<Tap> due = new ArrayList<>();
        while (!byStopTime.isEmpty() && !byStopTime.firstKey().isAfter(now)) {
            due.addAll(byStopTime.pollFirstEntry().getValue());
        }
        return due;
    }

    void distribute(Position before, Page page) {
        Round round = new Round(++rounds, before, page);
        if (page.gap().isPresent()) {
            taps.forEach(tap -> tap.join(round));
        }
        for (LoggedEvent event : page.events()) {
            routes.match(round, event);
        }
        // The counters are settled before a consumer can see an event and ask for them.
        long matches = 0;
        for (Tap tap : round.taps) {
            matches += tap.account();
        }
        round.tallies.forEach(Tally::publish);
        if (!round.taps.isEmpty()) {
            round.taps.forEach(tap -> tap.handOver(round, routes));
            window.add(round, matches);
        }
    }

    private void forgetStopTime(Tap tap) {
        byStopTime.computeIfPresent(tap.selector().stopTime(), (any, waiting) -> {
            waiting.remove(tap);
            return waiting.isEmpty() ? null : waiting;
        });
    }
}
