package io.tocsin.registry.delivery;

import io.tocsin.api.Position;
import io.tocsin.internal.log.LogPage;
import java.util.ArrayList;
import java.util.List;

/** Holds one page from the head of the log while the dispatcher matches it against the subscriptions. */
final class DispatchPage {
    final long number;
    final Position before;
    final LogPage page;

    /** These are the subscriptions that get something from this page. */
    final List<SubscriptionRoute> subscriptions = new ArrayList<>();

    final List<StreamCounter> counters = new ArrayList<>();

    DispatchPage(long number, Position before, LogPage page) {
        this.number = number;
        this.before = before;
        this.page = page;
    }
}
