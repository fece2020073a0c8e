package io.tocsin.registry.delivery;

import io.tocsin.api.Position;
import io.tocsin.api.Registration;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.LogPage;
import io.tocsin.internal.log.LogReader;
import io.tocsin.internal.log.LogSelection;
import io.tocsin.registry.scope.AlarmChangeEvent;
import io.tocsin.runtime.Threads;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The thread that reads the head of the log, once for all subscriptions. A change of the subscriptions is stamped with
 * the head, and made when the reading has got exactly there. That is why replay and live delivery have no seam, and
 * why positions never need comparing.
 */
final class EventDispatcher implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(EventDispatcher.class);

    /** The longest wait, so that a clock that steps is noticed and a log that failed is tried again. */
    private static final Duration MAX_WAIT = Duration.ofMillis(200);

    private static final long RETRY_DELAY_NANOS = MAX_WAIT.toNanos();

    private record Change(Position at, Consumer<EventRouter> action) {}

    private final EventLog log;
    private final Clock clock;
    private final EventRouter router;
    private final LargeEventCache largeEvents;
    private final FilterEngine filters;
    private final Deque<Change> changes = new ArrayDeque<>();
    private final Thread thread = Threads.create("tocsin-dispatcher", EventDispatcher.class, this::run);
    private final Registration appends;
    private volatile Position dispatched;
    private volatile boolean closed;
    private volatile @Nullable Throwable failure;
    private Position reached;
    private LogReader reader;

    EventDispatcher(EventLog log, EventRouter router, LargeEventCache largeEvents, FilterEngine filters, Clock clock) {
        this.filters = filters;
        this.largeEvents = largeEvents;
        this.log = log;
        this.router = router;
        this.clock = clock;
        reached = log.head();
        dispatched = reached;
        reader = log.read(reached, LogSelection.ALL);
        appends = log.onAppend(() -> LockSupport.unpark(thread));
        thread.start();
    }

    /** Queues a change. {@code change} is called at once with the position where its result will be run. */
    void atHead(Function<Position, Consumer<EventRouter>> change) {
        synchronized (changes) {
            Position head = log.head();
            changes.add(new Change(head, change.apply(head)));
        }
        LockSupport.unpark(thread);
    }

    void submit(Consumer<EventRouter> change) {
        atHead(head -> change);
    }

    int waitingChanges() {
        synchronized (changes) {
            return changes.size();
        }
    }

    /** Returns the position up to which every match has been added to its backlog. */
    Position dispatched() {
        return dispatched;
    }

    /** Says why live delivery stands still, if it does. */
    Optional<String> problem() {
        return Optional.ofNullable(failure)
                .map(cause -> "Live delivery waits, as the head of the log cannot be read: "
                        + DeliveryEngine.describe(cause));
    }

    private void run() {
        while (!closed) {
            try {
                queueStops();
                if (!step()) {
                    failure = null;
                    LockSupport.parkNanos(idleTime().toNanos());
                }
            } catch (IOException | RuntimeException | Error e) {
                recover(e);
            }
        }
    }

    /** Nothing may end the thread, not even a lack of memory for the log line. */
    private void recover(Throwable cause) {
        boolean isNew = failure == null;
        failure = cause;
        try {
            if (isNew && !closed) {
                LOG.error("Cannot read the head of the log; live delivery waits until that works again", cause);
            }
        } catch (OutOfMemoryError notLogged) {
            // The status still shows the failure.
        }
        LockSupport.parkNanos(RETRY_DELAY_NANOS);
    }

    /** Reads one page or makes one change. Returns false if there is nothing to do. */
    private boolean step() throws IOException {
        Change change;
        Position until;
        synchronized (changes) {
            change = changes.peek();
            until = change == null ? log.head() : change.at();
        }
        if (!until.equals(reached)) {
            read(until);
            return true;
        }
        if (change != null) {
            synchronized (changes) {
                changes.remove();
            }
            change.action().accept(router);
        }
        return change != null;
    }

    private void read(Position until) throws IOException {
        if (failure != null) {
            reader = log.read(dispatched, LogSelection.ALL);
        }
        LogPage page = AlarmChangeEvent.unpack(largeEvents.share(reader.next(until)), filters);
        router.distribute(dispatched, page);
        dispatched = page.end();
        reached = page.done() ? until : reached;
        if (failure != null) {
            failure = null;
            LOG.info("The log can be read again");
        }
    }

    private void queueStops() {
        if (router.nextStopTime().isEmpty()) {
            return;
        }
        for (SubscriptionRoute route : router.takeDue(clock.instant())) {
            Instant due = route.selector().stopTime();
            submit(later -> {
                if (route.selector().stopTime().equals(due)) {
                    later.disconnect(route);
                    route.complete();
                }
            });
        }
    }

    private Duration idleTime() {
        Instant now = clock.instant();
        return router.nextStopTime()
                .filter(stop -> stop.isBefore(now.plus(MAX_WAIT)))
                .map(stop -> Duration.between(now, stop))
                .orElse(MAX_WAIT);
    }

    /** Stops the thread without interrupting it, since an interrupt would close the log's files. */
    @Override
    public void close() {
        closed = true;
        appends.close();
        LockSupport.unpark(thread);
        try {
            thread.join(ConsumerThreadPool.SHUTDOWN_TIMEOUT.toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
