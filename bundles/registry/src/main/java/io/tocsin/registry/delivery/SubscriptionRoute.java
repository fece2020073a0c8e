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

/** Collects one subscription's matches in the page that is being dispatched, and adds them to its backlog. */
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

    /** This counts the stream's events that came before the route was added, and those that it has passed on. */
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

    /** Returns whether the route was ever added to the index. Any thread may call it. */
    boolean isPlaced() {
        return accounted.get() != Long.MAX_VALUE;
    }

    /**
     * Returns how many events were excluded. The index never visits those, so this is computed as a difference, and may
     * be too low while a page is being dispatched. Any thread may call it.
     */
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

    /**
     * Registers the route with a page, once. Matches left over from a page that failed halfway are dropped, as that
     * page is read again.
     */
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
                    ? selector.evaluateAfterIndex(event, content)
                    : EventSelector.Outcome.UNDECIDED;
            if (outcome != EventSelector.Outcome.UNDECIDED) {
                return outcome == EventSelector.Outcome.DELIVER;
            }
            filtersInCursor = true;
        }
        return selector.stream().covers(event);
    }

    /** Adds the page's matches to the count, and returns how many there are. */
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

    /** Tells the backlog that no more events will come. */
    void complete() {
        backlog.complete();
        wake.run();
    }

    private void index(RouteIndex routes) {
        indexedWithoutFilter = filtersInCursor;
        routes.put(this, selector.stream().sources(), filtersInCursor ? Optional.empty() : selector.key());
    }
}
