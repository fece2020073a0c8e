package io.tocsin.registry.delivery;

import io.tocsin.api.Position;
import io.tocsin.api.Subscription;
import io.tocsin.internal.access.StrictConsumer;
import io.tocsin.internal.access.SubscriptionProgress;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.registry.scope.EventSelector;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Delivers the events of one subscription. It runs in short turns on the {@link ConsumerThreadPool}, never two at once,
 * and only while it has something to do. If Tocsin fails to deliver an event, the cursor ends as {@code FAILED} with
 * its position before that event.
 */
public final class SubscriptionCursor {
    private static final Logger LOG = LoggerFactory.getLogger(SubscriptionCursor.class);
    private static final long TURN_NANOS = Duration.ofMillis(10).toNanos();
    private static final long SLOW_CALL_NANOS = Duration.ofMillis(1).toNanos();
    private static final Duration READ_RETRY = Duration.ofSeconds(1);
    private static final int MAX_READ_RETRIES = 120;

    /**
     * How it ends.
     *
     * @param end null if the consumer is not told
     */
    private record Termination(Subscription.@Nullable End end, String detail) {}

    private static final Termination UNDESCRIBED_FAILURE = new Termination(Subscription.End.FAILED, "memory ran out");

    private final DeliveryEngine engine;
    private final CursorSpec spec;
    private final ConsumerInvoker consumer;
    private final SubscriptionBacklog backlog;
    private final BacklogReader backlogReader;
    private final SubscriptionRoute route;
    private final Instant began;
    private final AtomicLong excluded = new AtomicLong();
    private final CountDownLatch finished = new CountDownLatch(1);
    private volatile EventSelector selector;
    private volatile boolean paused = true;
    private volatile @Nullable Termination termination;
    private volatile Position flushed;
    private boolean scheduled;
    private boolean slow;
    private boolean flushFailed;
    private boolean deferred;
    private int readFailures;

    SubscriptionCursor(DeliveryEngine engine, CursorSpec spec, Position head) {
        this.engine = engine;
        this.spec = spec;
        began = engine.clock.instant();
        consumer = new ConsumerInvoker(spec.name(), spec.consumer(), engine.clock);
        selector = spec.selector();
        flushed = spec.replayAfter().orElse(head);
        backlog = new SubscriptionBacklog(spec.replayAfter()
                .map(after -> new BacklogItem.Stored(
                        after, spec.scope().end().orElse(head), spec.replayFrom(), began, true)));
        backlogReader = new BacklogReader(engine, spec.scope(), flushed);
        route = new SubscriptionRoute(backlog, spec.stream(), selector, this::wake, this::fail);
        if (!spec.live() || !selector.stopTime().isAfter(began)) {
            backlog.complete();
        }
    }

    /** Has the router match live events for it with {@code chosen}, unless it wants no more of them. */
    void connect(EventRouter router, EventSelector chosen) {
        try {
            if (!backlog.isComplete()) {
                router.connect(route, chosen);
            }
        } catch (RuntimeException | Error e) {
            fail(e);
        }
    }

    public EventSelector selector() {
        return selector;
    }

    /** Uses another selector from now on. The caller must not make two such calls at once. */
    public void select(EventSelector chosen) {
        selector = chosen;
        synchronized (this) {
            if (termination == null) {
                engine.dispatcher.submit(router -> connect(router, chosen));
            }
        }
    }

    /** Returns whether its backlog has all that it will ever get. That may not have been delivered yet. */
    public boolean isComplete() {
        return backlog.isComplete();
    }

    public void pause() {
        paused = true;
    }

    /**
     * Pauses, and keeps the event that is being delivered for later. Only the consumer's {@code onEvent} may call it.
     */
    public void deferEvent() {
        deferred = true;
        paused = true;
    }

    public void resume() {
        paused = false;
        wake();
    }

    /** Ends it, paused or not, and tells the consumer. Only the first end counts. */
    public void end(Subscription.End end, String detail) {
        stop(new Termination(end, detail));
    }

    /** Ends it without telling the consumer. */
    public void close() {
        stop(new Termination(null, ""));
    }

    /** Waits until the last call to the consumer has returned. False if that took too long. */
    public boolean awaitFinish() {
        try {
            return finished.await(ConsumerThreadPool.SHUTDOWN_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    public SubscriptionProgress progress() {
        SubscriptionProgress.State state = backlog.state();
        if (state == SubscriptionProgress.State.LIVE && backlogReader.isReadingLog()) {
            state = SubscriptionProgress.State.BEHIND;
        }
        Instant now = engine.clock.instant();
        Instant since = backlogReader.since().or(backlog::since).orElse(now);
        Duration lag = Duration.between(since.isBefore(began) ? began : since, now);
        long held =
                excluded.accumulateAndGet(backlogReader.excluded() + (isComplete() ? 0 : route.excluded()), Math::max);
        return new SubscriptionProgress(
                state, consumer.sent(), held, consumer.errors(), lag.isNegative() ? Duration.ZERO : lag);
    }

    /**
     * Returns the position up to which the consumer has flushed all its events. For an idle cursor that is the head of
     * the log, so that a filter which rarely matches does not leave the position behind for retention to overtake.
     */
    synchronized Position safePosition() {
        if (route.isPlaced() && !scheduled && termination == null && !backlogReader.isUnderWay()) {
            Position dispatched = engine.dispatcher.dispatched();
            if (backlog.isEmpty()) {
                flushed = dispatched;
                backlogReader.skipTo(dispatched);
            }
        }
        return spec.consumer() instanceof StrictConsumer strict
                ? strict.heldPosition().orElse(flushed)
                : flushed;
    }

    public boolean isEnding() {
        return termination != null;
    }

    boolean isFinished() {
        return finished.getCount() == 0;
    }

    private void stop(Termination outcome) {
        synchronized (this) {
            if (termination != null) {
                return;
            }
            if (spec.durable()) {
                safePosition();
            }
            termination = outcome;
            engine.dispatcher.submit(router -> router.disconnect(route));
        }
        backlog.discard();
        spec.onEnding().run();
        wake();
    }

    private synchronized void wake() {
        if (!scheduled && (termination != null || (!paused && (backlogReader.isUnderWay() || !backlog.isEmpty())))) {
            // The turn cannot end before the mark is set, as that takes this lock. If there is no thread, it is not
            // set.
            engine.workers.run(this::turn, slow);
            scheduled = true;
        }
    }

    private void turn() {
        boolean retryLater = false;
        try {
            retryLater = deliverAndFlush();
        } catch (RuntimeException | Error e) {
            fail(e);
        } finally {
            Termination outcome = termination;
            if (outcome != null) {
                finish(outcome);
            } else if (retryLater) {
                engine.workers.later(READ_RETRY, this::endTurn);
            } else {
                endTurn();
            }
        }
    }

    /** Does the work of one turn. Returns true if the log could not be read, and should be tried again later. */
    private boolean deliverAndFlush() {
        long start = System.nanoTime();
        long sentBefore = consumer.sent();
        boolean retryLater = false;
        try {
            deliver(start + TURN_NANOS);
            readFailures = 0;
        } catch (IOException e) {
            retryLater = readFailed(e);
        } catch (RuntimeException | Error e) {
            fail(e);
        }
        flush();
        if (!backlogReader.releaseIfUsedUp() && paused) {
            backlogReader.prepareForPause();
        }
        long took = System.nanoTime() - start;
        slow = took > TURN_NANOS && took > (consumer.sent() - sentBefore) * SLOW_CALL_NANOS;
        return retryLater;
    }

    private synchronized void endTurn() {
        scheduled = false;
        wake();
    }

    /**
     * A large event is delivered even after the deadline, so that no cursor holds one while it waits for its next turn.
     */
    private void deliver(long deadline) throws IOException {
        while (!paused
                && termination == null
                && (System.nanoTime() - deadline < 0 || backlogReader.holdsLargeEvent())) {
            LoggedEvent event = backlogReader.peek(selector);
            if (event != null) {
                deferred = false;
                consumer.event(event);
                if (deferred) {
                    consumer.uncount();
                } else {
                    backlogReader.advance();
                }
            } else if (!backlogReader.readNextPage(selector) && !beginNextItem()) {
                return;
            }
        }
    }

    private boolean beginNextItem() {
        BacklogItem item = backlog.take();
        if (item instanceof BacklogItem.Live matches) {
            backlogReader.begin(matches);
        } else if (item instanceof BacklogItem.Stored range) {
            backlogReader.begin(range);
        } else if (item == BacklogItem.Marker.REPLAY_COMPLETE && flush() && termination == null) {
            consumer.replayComplete();
        } else if (item == BacklogItem.Marker.COMPLETE && flush()) {
            end(Subscription.End.COMPLETE, "everything that was asked for has been delivered");
        }
        return item != null;
    }

    /**
     * Returns true if the read should be tried again. A log can be unavailable for a while, as a broker can, and is
     * waited for unless only a replay was asked for.
     */
    private boolean readFailed(IOException cause) {
        if (spec.live() && ++readFailures <= MAX_READ_RETRIES) {
            return true;
        }
        fail("the log cannot be read", cause);
        return false;
    }

    private void fail(Throwable cause) {
        fail("an event could not be delivered", cause);
    }

    /** Ends it through a failure of Tocsin's own. It ends even if there is no memory left to describe the cause. */
    private void fail(String what, Throwable cause) {
        Termination outcome = UNDESCRIBED_FAILURE;
        try {
            if (termination == null) {
                outcome = new Termination(Subscription.End.FAILED, what + ": " + DeliveryEngine.describe(cause));
                engine.failures.add("Tocsin ended " + spec.name() + ", because " + outcome.detail());
                LOG.error("{} ends because {}", spec.name(), what, cause);
            }
        } finally {
            stop(outcome);
        }
    }

    private boolean flush() {
        Optional<String> failure = consumer.flush();
        if (failure.isPresent()) {
            flushFailed = true;
            end(Subscription.End.FAILED, failure.get());
        } else if (spec.durable() && !flushFailed) {
            flushed = backlogReader.position();
        }
        return failure.isEmpty();
    }

    /** The cursor stays marked as scheduled, so this is its last turn. */
    private void finish(Termination outcome) {
        backlogReader.close();
        finished.countDown();
        if (outcome.end() != null) {
            consumer.end(outcome.end(), outcome.detail());
        }
    }
}
