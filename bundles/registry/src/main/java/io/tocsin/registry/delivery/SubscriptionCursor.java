package io.tocsin.registry.delivery;

import io.tocsin.api.Position;
import io.tocsin.api.Subscription;
import io.tocsin.internal.access.SubscriptionProgress;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.internal.text.Texts;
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
        tap = new SubscriptionRoute(backlog, plan.stream(), selector, this::wake);
        if (!plan.live() || !selector.stopTime().isAfter(began)) {
            backlog.complete();
        }
    }

    /** Puts it on the switchboard with {@code chosen}, unless it wants nothing more from the head. */
    void connect(EventRouter board, EventSelector chosen) {
        if (!backlog.isComplete()) {
            board.connect(tap, chosen);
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
            scheduled = true;
            shared.workers.run(this::turn, slow);
        }
    }

    private void turn() {
        long start = System.nanoTime();
        long sentBefore = consumer.sent();
        boolean retry = false;
        try {
            play(start + TURN_NANOS);
            readFailures = 0;
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            retry = readFailed(e);
        }
        flush();
        Ending how = ending;
        if (how != null) {
            finish(how);
            return;
        }
        if (paused) {
            playhead.park();
        }
        long took = System.nanoTime() - start;
        slow = took > TURN_NANOS && took > (consumer.sent() - sentBefore) * SLOW_CALL_NANOS;
        if (retry) {
            shared.workers.later(READ_RETRY, this::endTurn);
        } else {
            endTurn();
        }
    }

    private synchronized void endTurn() {
        scheduled = false;
        wake();
    }

    private void play(long deadline) throws IOException {
        while (!paused && ending == null && System.nanoTime() - deadline < 0) {
            LoggedEvent event = playhead.next(selector);
            if (event != null) {
                consumer.event(event);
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
    private boolean readFailed(Throwable cause) {
        if (cause instanceof IOException && plan.live() && ++readFailures <= MOST_READ_RETRIES) {
            return true;
        }
        if (ending == null) {
            LOG.error("{} ends because the log cannot be read", plan.name(), cause);
        }
        end(Subscription.End.FAILED, "the log cannot be read: " + Texts.printable(cause.toString()));
        return false;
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
        playhead.unpark();
        finished.countDown();
        if (how.end() != null) {
            consumer.end(how.end(), how.detail());
        }
    }
}
