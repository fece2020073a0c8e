package io.tocsin.registry.delivery;

import io.tocsin.api.Position;
import io.tocsin.api.Subscription;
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
 * One subscription. It runs in short turns on the {@link ConsumerThreadPool}, never two at once, and only while it has something
 * to do.
 */
public final class SubscriptionCursor {
    private static final Logger LOG = LoggerFactory.getLogger(SubscriptionCursor.class);
    private static final long TURN_NANOS = Duration.ofMillis(10).toNanos();
    private static final long SLOW_CALL_NANOS = Duration.ofMillis(1).toNanos();
    private static final Duration READ_RETRY = Duration.ofSeconds(1);
    private static final int MOST_READ_RETRIES = 120;

    /**
     * How it ends.
     *
     * @param end null if the consumer is not told
     */
    private record Ending(Subscription.@Nullable End end, String detail) {}

    private static final Ending UNDESCRIBED_FAILURE = new Ending(Subscription.End.FAILED, "memory ran out");

    private final DeliveryEngine shared;
    private final CursorSpec plan;
    private final ConsumerInvoker consumer;
    private final SubscriptionBacklog backlog;
    private final BacklogReader playhead;
    private final SubscriptionRoute tap;
    private final Instant began;
    private final AtomicLong excluded = new AtomicLong();
    private final CountDownLatch finished = new CountDownLatch(1);
    private volatile EventSelector selector;
    private volatile boolean paused = true;
    private volatile @Nullable Ending ending;
    private volatile Position flushed;
    private boolean scheduled;
    private boolean slow;
    private boolean flushFailed;
    private boolean deferred;
    private int readFailures;

    SubscriptionCursor(DeliveryEngine shared, CursorSpec plan, Position head) {
        this.shared = shared;
        this.plan = plan;
        began = shared.clock.instant();
        consumer = new ConsumerInvoker(plan.name(), plan.consumer(), shared.clock);
        selector = plan.selector();
        flushed = plan.replayAfter().orElse(head);
        backlog = new SubscriptionBacklog(
                plan.replayAfter().map(after -> new BacklogItem.Stored(after, head, plan.replayFrom(), began, true)));
        playhead = new BacklogReader(shared, flushed);
        tap = new SubscriptionRoute(backlog, plan.stream(), selector, this::wake, this::fail);
        if (!plan.live() || !selector.stopTime().isAfter(began)) {
            backlog.complete();
        }
    }

    /** Puts it on the switchboard with {@code chosen}, unless it wants nothing more from the head. */
    void connect(EventRouter board, EventSelector chosen) {
        try {
            if (!backlog.isComplete()) {
                board.connect(tap, chosen);
            }
        } catch (RuntimeException | Error e) {
            fail(e);
        }
    }

    public EventSelector selector() {
        return selector;
    }

    /** Judges by another selector from now on. The caller keeps such calls apart. */
    public void select(EventSelector chosen) {
        selector = chosen;
        synchronized (this) {
            if (ending == null) {
                shared.dispatcher.submit(board -> connect(board, chosen));
            }
        }
    }

    /** Whether it has all that it will get, though it may not have delivered it. */
    public boolean isComplete() {
        return backlog.isComplete();
    }

    public void pause() {
        paused = true;
    }

    /** Pauses, and keeps the event that is being delivered for later. Only the consumer's {@code onEvent} may call it. */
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
        stop(new Ending(end, detail));
    }

    /** Ends it without telling the consumer. */
    public void close() {
        stop(new Ending(null, ""));
    }

    /** Waits until the last call to the consumer has returned. False if that took too long. */
    public boolean awaitFinish() {
        try {
            return finished.await(ConsumerThreadPool.GRACE.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    public SubscriptionProgress progress() {
        SubscriptionProgress.State state = backlog.state();
        if (state == SubscriptionProgress.State.LIVE && playhead.isReadingLog()) {
            state = SubscriptionProgress.State.BEHIND;
        }
        Instant now = shared.clock.instant();
        Instant since = playhead.since().or(backlog::since).orElse(now);
        Duration lag = Duration.between(since.isBefore(began) ? began : since, now);
        long held = excluded.accumulateAndGet(playhead.excluded() + (isComplete() ? 0 : tap.excluded()), Math::max);
        return new SubscriptionProgress(
                state, consumer.sent(), held, consumer.errors(), lag.isNegative() ? Duration.ZERO : lag);
    }

    /**
     * The place up to which the consumer has flushed all that is for it. When it is idle that is the head, so that a
     * rare filter does not leave its place behind for retention to overtake.
     */
    synchronized Position safePlace() {
        if (tap.isPlaced() && !scheduled && ending == null && !playhead.isUnderWay()) {
            Position dispatched = shared.dispatcher.dispatched();
            if (backlog.isEmpty()) {
                flushed = dispatched;
                playhead.skipTo(dispatched);
            }
        }
        return flushed;
    }

    public boolean isEnding() {
        return ending != null;
    }

    boolean isFinished() {
        return finished.getCount() == 0;
    }

    private void stop(Ending how) {
        synchronized (this) {
            if (ending != null) {
                return;
            }
            if (plan.durable()) {
                safePlace();
            }
            ending = how;
            shared.dispatcher.submit(board -> board.disconnect(tap));
        }
        backlog.discard();
        plan.onEnding().run();
        wake();
    }

    private synchronized void wake() {
        if (!scheduled && (ending != null || (!paused && (playhead.isUnderWay() || !backlog.isEmpty())))) {
            // The turn cannot end before the mark is set, as that takes this lock. If there is no thread, it is not
            // set.
            shared.workers.run(this::turn, slow);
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
            Ending how = ending;
            if (how != null) {
                finish(how);
            } else if (retryLater) {
                shared.workers.later(READ_RETRY, this::endTurn);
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
            play(start + TURN_NANOS);
            readFailures = 0;
        } catch (IOException e) {
            retryLater = readFailed(e);
        } catch (RuntimeException | Error e) {
            fail(e);
        }
        flush();
        if (!playhead.releaseIfUsedUp() && paused) {
            playhead.park();
        }
        long took = System.nanoTime() - start;
        slow = took > TURN_NANOS && took > (consumer.sent() - sentBefore) * SLOW_CALL_NANOS;
        return retryLater;
    }

    private synchronized void endTurn() {
        scheduled = false;
        wake();
    }

    /** A large event is delivered even after the deadline, so that no cursor holds one while it waits for its next turn. */
    private void play(long deadline) throws IOException {
        while (!paused && ending == null && (System.nanoTime() - deadline < 0 || playhead.holdsLargeEvent())) {
            LoggedEvent event = playhead.peek(selector);
            if (event != null) {
                deferred = false;
                consumer.event(event);
                if (deferred) {
                    consumer.uncount();
                } else {
                    playhead.advance();
                }
            } else if (!playhead.readOn(selector) && !takeStep()) {
                return;
            }
        }
    }

    private boolean takeStep() {
        BacklogItem step = backlog.take();
        if (step instanceof BacklogItem.Live matches) {
            playhead.begin(matches);
        } else if (step instanceof BacklogItem.Stored stretch) {
            playhead.begin(stretch);
        } else if (step == BacklogItem.Mark.REPLAY_COMPLETE && flush() && ending == null) {
            consumer.replayComplete();
        } else if (step == BacklogItem.Mark.COMPLETE && flush()) {
            end(Subscription.End.COMPLETE, "everything that was asked for has been delivered");
        }
        return step != null;
    }

    /** A log that is away for a while, as a broker can be, is waited for, unless all that was asked is a replay. */
    private boolean readFailed(IOException cause) {
        if (plan.live() && ++readFailures <= MOST_READ_RETRIES) {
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
        Ending how = UNDESCRIBED_FAILURE;
        try {
            if (ending == null) {
                how = new Ending(Subscription.End.FAILED, what + ": " + DeliveryEngine.describe(cause));
                shared.failures.add("Tocsin ended " + plan.name() + ", because " + how.detail());
                LOG.error("{} ends because {}", plan.name(), what, cause);
            }
        } finally {
            stop(how);
        }
    }

    private boolean flush() {
        Optional<String> failure = consumer.flush();
        if (failure.isPresent()) {
            flushFailed = true;
            end(Subscription.End.FAILED, failure.get());
        } else if (plan.durable() && !flushFailed) {
            flushed = playhead.place();
        }
        return failure.isEmpty();
    }

    /** The cursor stays marked as scheduled, so this is its last turn. */
    private void finish(Ending how) {
        playhead.close();
        finished.countDown();
        if (how.end() != null) {
            consumer.end(how.end(), how.detail());
        }
    }
}
