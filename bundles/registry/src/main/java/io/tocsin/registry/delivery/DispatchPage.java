package io.tocsin.registry.delivery;

import io.tocsin.api.Position;
import io.tocsin.internal.log.LogPage;
import java.util.ArrayList;
import java.util.List;

/** One page at the head of the log, while the dispatcher matches it. */
final class DispatchPage {
    final long number;
    final Position before;
    final LogPage page;

    /** The routes that have something to report when the page is through. */
    final List<SubscriptionRoute> subscriptions = new ArrayList<>();

    final List<StreamCounter> counters = new ArrayList<>();

    DispatchPage(long number, Position before, LogPage page) {
        this.number = number;
        this.before = before;
        this.page = page;
    }
}
