package io.tocsin.registry.delivery;

import io.tocsin.api.RefusedException;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.log.EventLog;
import io.tocsin.registry.scope.StreamScope;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;

/** The threads and the memory that all cursors over one log share. */
public final class DeliveryEngine implements AutoCloseable {
    /** Changes pile up only while the log cannot be read. */
    private static final int MOST_WAITING_CHANGES = 200_000;

    final EventLog log;
    final FilterEngine filters;
    final Clock clock;
    final ConsumerThreadPool workers = new ConsumerThreadPool();
    final EventDispatcher dispatcher;

    /** In KiB: what paused cursors may keep in hand. */
    final Semaphore parking;

    private final DurablePositions bookmarks;

    /** {@code memory} bounds the events that wait for running subscribers, and again those for paused ones. */
    public DeliveryEngine(EventLog log, FilterEngine filters, Clock clock, int memory) {
        this.log = log;
        this.filters = filters;
        this.clock = clock;
        parking = new Semaphore(memory >> 10);
        dispatcher = new EventDispatcher(log, new EventRouter(filters, memory), clock);
        bookmarks = new DurablePositions(log.state(), workers);
    }

    /** A paused cursor whose replay, if any, ends at the present head, where its live events begin. */
    public SubscriptionCursor open(CursorSpec plan) {
        if (dispatcher.waitingChanges() > MOST_WAITING_CHANGES) {
            throw new RefusedException(RefusedException.Reason.UNAVAILABLE, "the log cannot be read at present");
        }
        List<SubscriptionCursor> opened = new ArrayList<>(1);
        dispatcher.atHead(head -> {
            SubscriptionCursor cursor = new SubscriptionCursor(this, plan, head);
            opened.add(cursor);
            return board -> cursor.connect(board, plan.selector());
        });
        return opened.get(0);
    }

    /** Has {@code tally} count the events of {@code scope} from now on. */
    public void count(StreamCounter tally, StreamScope scope) {
        dispatcher.submit(board -> tally.place(board.routes(), scope));
    }

    public void stopCounting(StreamCounter tally) {
        dispatcher.submit(board -> tally.remove(board.routes()));
    }

    public DurablePositions bookmarks() {
        return bookmarks;
    }

    /** Runs a task that may block, after a delay, unless delivery has stopped by then. */
    public void later(Duration delay, Runnable task) {
        workers.later(delay, task);
    }

    /** The same outcome, on a thread where what a caller chains to it may block. */
    @SuppressWarnings("FutureReturnValueIgnored")
    public <T> CompletableFuture<T> handOver(CompletableFuture<T> outcome) {
        CompletableFuture<T> copy = new CompletableFuture<>();
        outcome.whenComplete((value, failure) -> workers.surely(
                failure == null ? () -> copy.complete(value) : () -> copy.completeExceptionally(failure)));
        return copy;
    }

    /** End the cursors first, so that their last turns run. */
    @Override
    public void close() {
        workers.close();
        dispatcher.close();
        bookmarks.save();
    }
}
