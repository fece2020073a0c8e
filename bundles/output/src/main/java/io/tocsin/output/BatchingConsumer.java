package io.tocsin.output;

import io.tocsin.api.Event;
import io.tocsin.api.Position;
import io.tocsin.api.Subscription;
import io.tocsin.internal.access.ManagedSubscription;
import io.tocsin.internal.access.StrictConsumer;
import io.tocsin.internal.log.EventLog;
import io.tocsin.runtime.Backoff;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Collects one subscription's events into batches, and sends each until it has arrived.
 *
 * <p>A batch is sent in {@link #flush}, and a durable position moves only when that returns. A full batch pauses the
 * subscription, which makes the flush come at once. So the position moves after each batch, and never past an event
 * that the receiver lacks. While the receiver is down, the other events wait in the log.
 *
 * <p>Where a sender learns only later that events have arrived, the position is held before the first of them. A failure
 * then ends the subscription, so that the next one reads them from the log again.
 */
final class BatchingConsumer implements StrictConsumer {
    private static final Logger LOG = LoggerFactory.getLogger(BatchingConsumer.class);
    private static final int MAX_BATCH_BYTES = 4 << 20;
    private static final Duration MAX_REQUESTED_DELAY = Duration.ofHours(1);

    /** How long a send may take before it is reported, and how long a stop waits for it. */
    private static final Duration SEND_TIMEOUT = Duration.ofSeconds(5);

    /** How the subscription ended. */
    record Ending(Subscription.End reason, String detail) {}

    private final OutputSpec spec;
    private final BatchSender sender;
    private final EventLog log;
    private final OutputStatus status;
    private final Clock clock;
    private final Runnable onEnd;
    private final Deque<Event> batch = new ArrayDeque<>();
    private final CountDownLatch stopping = new CountDownLatch(1);

    /** Taken from a batch's first event until its flush has returned, and during any other call of the sender. */
    private final Semaphore idle = new Semaphore(1);

    private long batchBytes;
    private volatile @Nullable ManagedSubscription subscription;
    private volatile @Nullable Ending ending;
    private volatile @Nullable Position lastSent;
    private volatile @Nullable Position held;
    private @Nullable Instant sendingSince;
    private volatile Instant batchReceived = Instant.MIN;
    private volatile boolean inKeepAlive;
    private final Backoff keepAliveBackoff;
    private Instant keepAliveDue = Instant.MIN;

    BatchingConsumer(
            OutputSpec spec, BatchSender sender, EventLog log, OutputStatus status, Clock clock, Runnable onEnd) {
        this.log = log;
        keepAliveBackoff = new Backoff(spec.maxRetryDelay, new Random());
        this.spec = spec;
        this.sender = sender;
        this.status = status;
        this.clock = clock;
        this.onEnd = onEnd;
    }

    /** Lets the events of a paused subscription come. */
    void start(ManagedSubscription paused) {
        subscription = paused;
        paused.resume();
    }

    @Override
    public void onEvent(Event event) {
        ManagedSubscription source = Objects.requireNonNull(subscription);
        boolean alone = sender.needsOwnBatch(event);
        if (alone && !batch.isEmpty()) {
            source.deferEvent();
            return;
        }
        batch.add(event);
        if (batch.size() == 1) {
            idle.acquireUninterruptibly();
        }
        batchBytes += event.bytes().remaining();
        if (alone || batch.size() >= spec.batchSize || batchBytes >= MAX_BATCH_BYTES) {
            source.pause();
        }
    }

    @Override
    public void flush() {
        if (batch.isEmpty()) {
            return;
        }
        try {
            if (ending != null) {
                throw cancellation();
            }
            Position end = batch.getLast().position();
            deliver(batch);
            lastSent = end;
        } finally {
            batch.clear();
            batchBytes = 0;
            idle.release();
        }
        Objects.requireNonNull(subscription).resume();
    }

    @Override
    public void onEnd(Subscription.End end, String detail) {
        if (ending == null) {
            ending = new Ending(end, detail);
        }
        onEnd.run();
    }

    @Override
    public Optional<Position> heldPosition() {
        return Optional.ofNullable(held);
    }

    /** Gives the sender its turn between batches, unless a batch is under way. */
    void keepAlive() {
        if (clock.instant().isBefore(keepAliveDue) || !idle.tryAcquire()) {
            return;
        }
        inKeepAlive = true;
        try {
            if (ending == null && stopping.getCount() > 0) {
                sender.keepAlive(
                        Objects.requireNonNull(subscription).progress().lag().isZero());
                keepAliveBackoff.succeeded(clock.instant());
                status.clearProblem();
            }
        } catch (IOException | RuntimeException e) {
            LOG.debug("Output {} failed between batches", spec.name(), e);
            Duration delay = Collections.max(List.of(keepAliveBackoff.failed(clock.instant()), requestedDelay(e)));
            keepAliveDue = clock.instant().plus(delay);
            if (!endIfUnconfirmed(e)) {
                status.failed(sender.describe(e));
            }
        } finally {
            releaseIfConfirmed();
            inKeepAlive = false;
            idle.release();
        }
    }

    /** Makes a {@link #keepAlive} that is blocked fail, so that it does not hold up a stop. */
    void abortKeepAlive() {
        stopping.countDown();
        if (inKeepAlive && held == null) {
            sender.close();
        }
    }

    Optional<Ending> ending() {
        return Optional.ofNullable(ending);
    }

    Optional<Position> lastSent() {
        return Optional.ofNullable(lastSent);
    }

    /** Reports a send that has been blocked for long. The lock keeps the report from outliving that send. */
    synchronized void reportStall() {
        if (sendingSince != null && clock.instant().isAfter(sendingSince.plus(SEND_TIMEOUT))) {
            status.waiting(withLag(new TimeoutException()));
        }
    }

    /** Ends the retries, and gives an attempt that is under way a while to finish, so that a clean stop repeats nothing. */
    void stop() {
        stopping.countDown();
        try {
            if (idle.tryAcquire(SEND_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)) {
                idle.release();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /**
     * Sends nothing more, and has the sender confirm what it has sent. This must come before the subscription is closed,
     * because that stores the position for the last time.
     */
    void confirm() {
        if (!sender.hasUnconfirmed() || ending != null) {
            return;
        }
        onEnd(Subscription.End.STOPPED, "");
        try {
            if (idle.tryAcquire(SEND_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)) {
                try {
                    sender.confirm();
                    releaseIfConfirmed();
                } finally {
                    idle.release();
                }
            }
        } catch (IOException | RuntimeException e) {
            LOG.debug("Output {} will send its unconfirmed events again", spec.name(), e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Returns once each event has arrived or has been skipped. It throws if the output stops before that. */
    private void deliver(Deque<Event> events) {
        Backoff backoff = new Backoff(spec.maxRetryDelay, ThreadLocalRandom.current());
        while (!events.isEmpty()) {
            Throwable failure = attempt(events);
            if (failure == null) {
                status.clearProblem();
            } else if (failure instanceof SendException answer && answer.isRefusal()) {
                status.clearProblem();
                skipRefused(events, answer);
            } else if (endIfUnconfirmed(failure)) {
                throw cancellation();
            } else {
                LOG.debug("Output {} failed to send", spec.name(), failure);
                status.failed(withLag(failure));
                awaitRetry(Collections.max(List.of(backoff.failed(clock.instant()), requestedDelay(failure))));
            }
        }
    }

    /** Sends once, and returns the failure if there was one. */
    private @Nullable Throwable attempt(Deque<Event> events) {
        int before = events.size();
        Event first = events.getFirst();
        batchReceived = first.receivedTime();
        setSendingSince(clock.instant());
        try {
            sender.send(events);
            if (held == null && sender.hasUnconfirmed()) {
                held = log.beforeEvent(first.position());
            }
            events.clear();
            return null;
        } catch (IOException | RuntimeException | Error e) {
            return e;
        } finally {
            releaseIfConfirmed();
            setSendingSince(null);
            status.sent(before - events.size());
        }
    }

    private void releaseIfConfirmed() {
        if (!sender.hasUnconfirmed()) {
            held = null;
        }
    }

    /** Ends the subscription if a failure may have taken events with it, and returns whether it did. */
    private boolean endIfUnconfirmed(Throwable failure) {
        if (!sender.hasUnconfirmed()) {
            return false;
        }
        onEnd(Subscription.End.FAILED, sender.describe(failure));
        return true;
    }

    /** It gives a time and not an age, because a problem is logged again whenever its text changes. */
    private String withLag(Throwable failure) {
        return sender.describe(failure) + "; events are waiting since " + batchReceived.truncatedTo(ChronoUnit.SECONDS);
    }

    private void skipRefused(Deque<Event> events, SendException refusal) {
        if (events.size() == 1) {
            status.skipped(events.remove(), sender.describe(refusal));
        }
        while (!events.isEmpty()) {
            deliver(new ArrayDeque<>(List.of(events.remove())));
        }
    }

    private void awaitRetry(Duration delay) {
        try {
            if (!stopping.await(delay.toMillis(), TimeUnit.MILLISECONDS)) {
                return;
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        throw cancellation();
    }

    private static CancellationException cancellation() {
        return new CancellationException("the output stops; the events that it has not sent stay in the log");
    }

    private synchronized void setSendingSince(@Nullable Instant time) {
        sendingSince = time;
    }

    private static Duration requestedDelay(Throwable failure) {
        return failure instanceof SendException answer
                ? Collections.min(List.of(answer.delay(), MAX_REQUESTED_DELAY))
                : Duration.ZERO;
    }
}
