package io.tocsin.query.events;

import io.tocsin.api.Event;
import io.tocsin.api.EventConsumer;
import io.tocsin.api.Position;
import io.tocsin.api.RefusedException;
import io.tocsin.api.Subscription;
import io.tocsin.api.SubscriptionRequest;
import io.tocsin.internal.access.AccessView;
import io.tocsin.internal.access.LossNotice;
import io.tocsin.internal.access.ManagedSubscription;
import io.tocsin.internal.access.ReplayScope;
import io.tocsin.internal.access.StrictConsumer;
import io.tocsin.internal.log.EventLog;
import io.tocsin.query.HumanUnits;
import io.tocsin.query.NodeView;
import io.tocsin.query.QueryException;
import io.tocsin.query.events.BackwardSearch.Range;
import java.io.IOException;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One run of an {@link EventQuery}. It is a chain of subscriptions of which one is open at a time, so it has no thread
 * and no buffer of its own, and follows changes of the access rules. Any thread may call its methods.
 *
 * <p>Most queries take one subscription. For {@code last}, some first count the matches in ranges from the end of the
 * log. Others then deliver the ranges that had any, and a final one follows on from where the search began.
 */
public final class QueryRun implements AutoCloseable {
    private final EventQuery query;
    private final AccessView access;
    private final EventLog log;
    private final String receiver;
    private final long maxScanned;
    private final EventConsumer consumer;
    private final AtomicLong scanned = new AtomicLong();

    private @Nullable ManagedSubscription current;
    private boolean paused = true;
    private volatile boolean ended;
    private volatile boolean exceededScanLimit;
    private volatile boolean live;
    private volatile @Nullable Position scannedUpTo;

    // Only the callbacks of the open subscription use these.
    private long delivered;
    private long toSkip;
    private boolean skipsLosses;
    private boolean deferred;
    private @Nullable Position lastWithinScanLimit;

    QueryRun(EventQuery query, NodeView view, String receiver, long maxScanned, EventConsumer consumer) {
        this.query = query;
        this.access = view.access();
        this.log = view.node().log().orElseThrow(view::noRegistry);
        this.receiver = receiver;
        this.maxScanned = maxScanned;
        this.consumer = consumer;
    }

    /** Starts or continues the run. */
    public synchronized void resume() {
        paused = false;
        Objects.requireNonNull(current).resume();
    }

    /** Stops the run until {@link #resume}. If a callback calls it, no further event is delivered after that callback. */
    public synchronized void pause() {
        paused = true;
        Objects.requireNonNull(current).pause();
    }

    /** Declines the event that is being delivered, and pauses. Only the consumer's {@code onEvent} may call this. */
    public synchronized void deferEvent() {
        paused = true;
        deferred = true;
        Objects.requireNonNull(current).deferEvent();
    }

    /** Returns how many stored events it has looked at. */
    public long scanned() {
        return scanned.get();
    }

    /** Returns whether it is through with the stored events, and waits for new ones. */
    public boolean isLive() {
        return live;
    }

    /** Returns whether it failed because it would have had to look at too many events. */
    public boolean exceededScanLimit() {
        return exceededScanLimit;
    }

    /**
     * Returns where another run can go on after this one has exceeded its scan limit. Every match up to there has been
     * delivered. It is empty for {@code last}, which searches backwards.
     */
    public Optional<Position> scannedUpTo() {
        return Optional.ofNullable(scannedUpTo);
    }

    /** Cancels the run. The consumer is not told, and a callback that is under way still finishes. */
    @Override
    public void close() {
        stop();
    }

    void open() {
        try {
            Optional<Position> end =
                    query.before.isPresent() ? Optional.of(log.beforeEvent(query.before.get())) : Optional.empty();
            if (query.last.isPresent()) {
                Position head = end.orElseGet(log::head);
                Range whole = new Range(query.after.orElseGet(log::tail), head);
                search(new BackwardSearch(log, whole, query.last.get()), head);
            } else {
                live = !query.replays();
                SubscriptionRequest request = query.after.map(stored()::after).orElse(stored());
                subscribe(
                        query.mode == EventQuery.Mode.REPLAY ? request.replayOnly() : request,
                        end,
                        this::scan,
                        new FinalDelivery());
            }
        } catch (IOException e) {
            throw new QueryException(QueryException.Reason.UNAVAILABLE, describe(e));
        }
    }

    private SubscriptionRequest stored() {
        return query.since.map(query.request::since).orElse(query.request);
    }

    private void search(BackwardSearch search, Position head) throws IOException {
        Range range = search.nextRange();
        read(range, this::scan, new Step() {
            private long matches;
            private boolean hasLoss;

            @Override
            public void onEvent(Event event) {
                if (event instanceof LossNotice) {
                    hasLoss = true;
                } else if (query.matcher.matches(event)) {
                    matches++;
                }
            }

            @Override
            void onComplete() throws IOException {
                search.add(range, matches, hasLoss);
                if (search.isComplete()) {
                    toSkip = search.surplus();
                    // A loss before the first wanted event belongs to the page before. This page must not begin with
                    // it, because "before" its position would skip an event. A loss that is new since the search is
                    // told.
                    skipsLosses = hasLoss && search.hasEnough();
                    deliverFound(search, head);
                } else {
                    search(search, head);
                }
            }
        });
    }

    private void deliverFound(BackwardSearch search, Position head) {
        Optional<Range> range = search.takeOldest();
        if (range.isPresent()) {
            read(range.get(), query.matcher::mayMatch, new Delivery() {
                @Override
                void onComplete() {
                    toSkip = 0;
                    skipsLosses = false;
                    deliverFound(search, head);
                }
            });
        } else if (query.mode == EventQuery.Mode.FOLLOW) {
            subscribe(query.request.after(head), Optional.empty(), query.matcher::mayMatch, new FinalDelivery());
        } else {
            consumer.onReplayComplete();
            end(Subscription.End.COMPLETE, "everything that was asked for has been delivered");
        }
    }

    private void read(Range range, Predicate<Event> candidates, Step step) {
        subscribe(stored().after(range.after()).replayOnly(), Optional.of(range.until()), candidates, step);
    }

    private void subscribe(
            SubscriptionRequest request, Optional<Position> end, Predicate<Event> candidates, Step step) {
        ManagedSubscription next = access.subscribe(
                request, new ReplayScope(end, query.matcher::includesSource, candidates), receiver, step);
        synchronized (this) {
            current = next;
            if (!ended) {
                if (!paused) {
                    next.resume();
                }
                return;
            }
        }
        next.close();
    }

    /** Counts a stored event against the limit, and returns whether it may match. */
    private boolean scan(Event event) {
        long count = live ? 0 : scanned.incrementAndGet();
        if (count == maxScanned) {
            lastWithinScanLimit = event.position();
        } else if (count > maxScanned && !ended) {
            // A deferred event is scanned again, and has not been delivered yet.
            if (query.last.isEmpty() && !event.position().equals(lastWithinScanLimit)) {
                scannedUpTo = lastWithinScanLimit;
            }
            exceededScanLimit = true;
            end(
                    Subscription.End.FAILED,
                    "the query would have to look at more than " + HumanUnits.count(maxScanned, "event")
                            + "; narrow it by time, source or stream");
        }
        return !ended && query.matcher.mayMatch(event);
    }

    private void end(Subscription.End end, String detail) {
        if (stop()) {
            consumer.onEnd(end, detail);
        }
    }

    /** Returns true for the one call that ends the run. */
    private boolean stop() {
        ManagedSubscription open;
        synchronized (this) {
            if (ended) {
                return false;
            }
            ended = true;
            open = current;
        }
        if (open != null) {
            open.close();
        }
        return true;
    }

    private static String describe(IOException failure) {
        return "the log cannot be read: " + failure.getMessage();
    }

    /** Consumes one subscription of the chain. Whatever ends it early ends the run. */
    private abstract class Step implements StrictConsumer {
        /** Opens the next subscription, or ends the run. */
        abstract void onComplete() throws IOException;

        @Override
        public final void onEnd(Subscription.End end, String detail) {
            if (end != Subscription.End.COMPLETE || ended) {
                end(end, detail);
                return;
            }
            try {
                onComplete();
            } catch (IOException e) {
                end(Subscription.End.FAILED, describe(e));
            } catch (RuntimeException | OutOfMemoryError e) {
                end(
                        Subscription.End.FAILED,
                        e instanceof RefusedException ? String.valueOf(e.getMessage()) : e.toString());
            }
        }
    }

    /** Passes matches on to the consumer, up to the query's limit. */
    private abstract class Delivery extends Step {
        @Override
        public final void onEvent(Event event) {
            if (!isWanted(event) || ended) {
                return;
            }
            deferred = false;
            consumer.onEvent(event);
            if (!deferred && countsTowardLimit(event) && ++delivered == query.limit) {
                flush();
                end(Subscription.End.COMPLETE, "the limit has been reached");
            }
        }

        @Override
        public final void flush() {
            if (!ended) {
                consumer.flush();
            }
        }

        /** A notice has the position before its gap, so a page of only that notice would be asked for again and again. */
        private boolean countsTowardLimit(Event event) {
            return query.limit > 1
                    || !(event instanceof LossNotice)
                    || !query.after.equals(Optional.of(event.position()));
        }

        private boolean isWanted(Event event) {
            if (event instanceof LossNotice) {
                return !skipsLosses;
            }
            if (!query.matcher.matches(event)) {
                return false;
            }
            if (toSkip > 0) {
                toSkip--;
                return false;
            }
            skipsLosses = false;
            return true;
        }
    }

    /** Consumes the last subscription of the chain. */
    private final class FinalDelivery extends Delivery {
        @Override
        public void onReplayComplete() {
            live = query.mode == EventQuery.Mode.FOLLOW;
            if (!ended) {
                consumer.onReplayComplete();
            }
        }

        @Override
        void onComplete() {
            end(Subscription.End.COMPLETE, "everything that was asked for has been delivered");
        }
    }
}
