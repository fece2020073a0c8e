package io.tocsin.registry.delivery;

import io.tocsin.internal.filter.FilterInput;
import io.tocsin.internal.filter.FilterResult;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.registry.scope.EventSelector;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** One subscription's side of the dispatcher: it gathers a round's matches and hands them to the backlog. */
final class SubscriptionRoute implements EventRoute {
    private final SubscriptionBacklog backlog;
    private final StreamCounter stream;
    private final Runnable wake;
    private final Consumer<Throwable> onFailure;
    private EventSelector selector;
    private long lastPageNumber;
    private List<LoggedEvent> matches = List.of();

    /** Whether the filters are left to the subscription's own turns, where their cost slows nobody else. */
    private boolean filtersInCursor;

    private boolean indexedWithoutFilter;

    /** Events of the stream that came before the tap, or that it has handed on. */
    private final AtomicLong accounted = new AtomicLong(Long.MAX_VALUE);

    SubscriptionRoute(
            SubscriptionBacklog backlog,
            StreamCounter stream,
            EventSelector selector,
            Runnable wake,
            Consumer<Throwable> onFailure) {
        this.onFailure = onFailure;
        this.backlog = backlog;
        this.stream = stream;
        this.selector = selector;
        this.wake = wake;
    }

    EventSelector selector() {
        return selector;
    }

    SubscriptionBacklog backlog() {
        return backlog;
    }

    /** Whether it was ever placed. Any thread may ask. */
    boolean isPlaced() {
        return accounted.get() != Long.MAX_VALUE;
    }

    /** An index never visits what it drops, so this is a difference. Any thread may ask; in a round it may be low. */
    long excluded() {
        return Math.max(0, stream.events() - accounted.get());
    }

    void place(RouteIndex routes, EventSelector newSelector) {
        accounted.compareAndSet(Long.MAX_VALUE, stream.events());
        selector = newSelector;
        filtersInCursor = newSelector.isCostly();
        index(routes);
    }

    @Override
    public void matched(DispatchPage dispatchPage, LoggedEvent event, FilterInput content, FilterResult verdict) {
        if (wants(event, content, verdict)) {
            join(dispatchPage);
            matches.add(event);
        }
    }

    /** Takes part in a round, once. What a round that failed halfway left here is dropped, as it is read again. */
    void join(DispatchPage dispatchPage) {
        if (lastPageNumber != dispatchPage.number) {
            lastPageNumber = dispatchPage.number;
            matches = new ArrayList<>();
            dispatchPage.subscriptions.add(this);
        }
    }

    private boolean wants(LoggedEvent event, FilterInput content, FilterResult verdict) {
        if (!filtersInCursor) {
            EventSelector.Outcome outcome = verdict == FilterResult.PASS
                    ? selector.judgePastKey(event, content)
                    : EventSelector.Outcome.UNDECIDED;
            if (outcome != EventSelector.Outcome.UNDECIDED) {
                return outcome == EventSelector.Outcome.DELIVER;
            }
            filtersInCursor = true;
        }
        return selector.stream().spans(event);
    }

    /** Counts the round's matches, and says how many there are. */
    int account() {
        accounted.addAndGet(matches.size());
        return matches.size();
    }

    void handOver(DispatchPage dispatchPage, RouteIndex routes) {
        backlog.add(new BacklogItem.Live(
                dispatchPage.number,
                dispatchPage.before,
                dispatchPage.page.end(),
                dispatchPage.page.gap(),
                matches,
                filtersInCursor ? null : selector));
        matches = List.of();
        if (filtersInCursor != indexedWithoutFilter) {
            index(routes);
        }
        wake.run();
    }

    /** Ends the subscription, because it may have missed a page. */
    void fail(Throwable cause) {
        onFailure.accept(cause);
    }

    /** Nothing more will come. */
    void complete() {
        backlog.complete();
        wake.run();
    }

    private void index(RouteIndex routes) {
        indexedWithoutFilter = filtersInCursor;
        routes.put(this, selector.stream().sources(), filtersInCursor ? Optional.empty() : selector.key());
    }
}
