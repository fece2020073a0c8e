package io.tocsin.registry.delivery;

import io.tocsin.api.Position;
import io.tocsin.api.RefusedException;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.LogPage;
import io.tocsin.internal.log.LogReader;
import io.tocsin.internal.text.Texts;
import io.tocsin.registry.scope.AlarmChangeEvent;
import io.tocsin.registry.scope.StreamScope;
import io.tocsin.runtime.Failures;
import io.tocsin.runtime.RecentFailures;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;

/** Owns the threads and the memory that all cursors over one log share. */
public final class DeliveryEngine implements AutoCloseable {
    /** Changes pile up only while the log cannot be read. */
    private static final int MAX_WAITING_CHANGES = 200_000;

    /** A read of the log may meet an event of any size, so only one runs at a time for each so many bytes of heap. */
    private static final long HEAP_PER_READ = 256 << 20;

    private static final int MAX_CAUSE_LENGTH = 1000;

    final EventLog log;
    final FilterEngine filters;
    final Clock clock;
    final ConsumerThreadPool workers = new ConsumerThreadPool();
    final EventDispatcher dispatcher;

    /** This counts, in KiB, the events that paused cursors may keep in memory. */
    final Semaphore pausedMemory;

    /** The subscriptions that ended through a failure of Tocsin's own. */
    final RecentFailures failures;

    private final LargeEventCache largeEvents = new LargeEventCache();
    private final Semaphore concurrentReads =
            new Semaphore((int) Math.max(1, Math.min(1024, Runtime.getRuntime().maxMemory() / HEAP_PER_READ)), true);
    private final DurablePositions durablePositions;

    /** {@code memory} bounds the events that wait for running subscribers, and again those for paused ones. */
    public DeliveryEngine(EventLog log, FilterEngine filters, Clock clock, int memory) {
        this.log = log;
        this.filters = filters;
        this.clock = clock;
        pausedMemory = new Semaphore(memory >> 10);
        failures = new RecentFailures(clock);
        dispatcher = new EventDispatcher(log, new EventRouter(filters, memory), largeEvents, filters, clock);
        durablePositions = new DurablePositions(log.state(), workers);
    }

    /**
     * Opens a paused cursor. Its replay, if it has one, ends at the present head of the log, where its live events
     * begin.
     */
    public SubscriptionCursor open(CursorSpec spec) {
        if (dispatcher.waitingChanges() > MAX_WAITING_CHANGES) {
            throw new RefusedException(RefusedException.Reason.UNAVAILABLE, "the log cannot be read at present");
        }
        List<SubscriptionCursor> opened = new ArrayList<>(1);
        dispatcher.atHead(head -> {
            SubscriptionCursor cursor = new SubscriptionCursor(this, spec, head);
            opened.add(cursor);
            return router -> cursor.connect(router, spec.selector());
        });
        return opened.get(0);
    }

    /** Has {@code counter} count the events of {@code scope} from now on. */
    public void count(StreamCounter counter, StreamScope scope) {
        dispatcher.submit(router -> counter.place(router.routes(), scope));
    }

    public void stopCounting(StreamCounter counter) {
        dispatcher.submit(router -> counter.remove(router.routes()));
    }

    /** Reads a page for a cursor. Its large events share their bytes with those that other cursors hold. */
    LogPage read(LogReader reader, Position until) throws IOException {
        concurrentReads.acquireUninterruptibly();
        try {
            // A consumer may have left the flag set, and an interrupted read would close the log's file.
            Thread.interrupted();
            return AlarmChangeEvent.unpack(largeEvents.share(reader.next(until)), filters);
        } finally {
            concurrentReads.release();
        }
    }

    /** Returns what is wrong with delivery now, or went wrong lately, as sentences for an operator. */
    public List<String> problems() {
        return Stream.of(dispatcher.problem(), durablePositions.problem(), failures.describe())
                .flatMap(Optional::stream)
                .toList();
    }

    /** Names the root cause of a failure in one short, printable line. */
    static String describe(Throwable failure) {
        Throwable root = Failures.rootCause(failure);
        return Texts.printable(Texts.shorten(
                root.equals(failure) ? failure.toString() : failure + ", caused by " + root, MAX_CAUSE_LENGTH));
    }

    public DurablePositions durablePositions() {
        return durablePositions;
    }

    /** Runs a task that may block, after a delay, unless delivery has stopped by then. */
    public void later(Duration delay, Runnable task) {
        workers.later(delay, task);
    }

    /**
     * Returns a future with the same outcome, which completes on a thread where the caller's dependent actions may
     * block.
     */
    @SuppressWarnings("FutureReturnValueIgnored")
    public <T> CompletableFuture<T> handOver(CompletableFuture<T> outcome) {
        CompletableFuture<T> copy = new CompletableFuture<>();
        outcome.whenComplete((value, failure) -> workers.runAtLeastOnce(
                failure == null ? () -> copy.complete(value) : () -> copy.completeExceptionally(failure)));
        return copy;
    }

    /** Stops the threads and stores the durable positions. End the cursors first, so that their last turns run. */
    @Override
    public void close() {
        workers.close();
        dispatcher.close();
        durablePositions.save();
    }
}
