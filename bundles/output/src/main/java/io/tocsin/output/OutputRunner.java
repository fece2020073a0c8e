package io.tocsin.output;

import io.tocsin.api.Position;
import io.tocsin.api.RefusedException;
import io.tocsin.api.Registration;
import io.tocsin.api.Subscription;
import io.tocsin.api.SubscriptionRequest;
import io.tocsin.internal.access.AccessViews;
import io.tocsin.internal.access.ManagedSubscription;
import io.tocsin.internal.log.ClaimListener;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.SourceWriter;
import io.tocsin.internal.text.Texts;
import io.tocsin.runtime.Backoff;
import io.tocsin.runtime.Deadlines;
import io.tocsin.runtime.Failures;
import io.tocsin.runtime.Threads;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps one output subscribed, on a thread of its own. The events themselves are sent on the registry's threads. The
 * output claims its name in the log as a device does, so in a cluster one node at a time runs it.
 */
final class OutputRunner implements ClaimListener {
    private static final Logger LOG = LoggerFactory.getLogger(OutputRunner.class);
    private static final Duration CHECK_INTERVAL = Duration.ofSeconds(1);
    private static final Duration STOP_TIMEOUT = Duration.ofMinutes(1);

    /** This is longer than a cluster takes to hand a claim over. */
    private static final Duration OWNER_TIMEOUT = Duration.ofMinutes(1);

    private final OutputSpec spec;
    private final EventLog log;
    private final AccessViews registry;
    private final OutputStatus status;
    private final Clock clock;
    private final Thread thread;
    private final Backoff backoff;
    private final Semaphore wakeUps = new Semaphore(0);

    /**
     * Where the next subscription begins, unless it has a durable position. It is noted when the output starts or its
     * stream appears, so that no event slips by before the thread has subscribed.
     */
    private final AtomicReference<@Nullable Position> start;

    private volatile @Nullable BatchingConsumer currentConsumer;
    private volatile boolean stopped;
    private volatile boolean granted;
    private volatile boolean awaitingStream;
    private volatile String owner = "";

    OutputRunner(OutputSpec spec, EventLog log, AccessViews registry, OutputStatus status, Clock clock) {
        this.spec = spec;
        this.log = log;
        this.registry = registry;
        this.status = status;
        this.clock = clock;
        thread = Threads.create("tocsin-" + Texts.printable(spec.name()), OutputRunner.class, this::run);
        backoff = new Backoff(spec.maxRetryDelay, new Random());
        start = new AtomicReference<>(log.head());
        granted = spec.everyNode;
    }

    OutputSpec spec() {
        return spec;
    }

    OutputStatus status() {
        return status;
    }

    void start() {
        thread.start();
    }

    void requestStop() {
        stopped = true;
        status.close();
        Optional.ofNullable(currentConsumer).ifPresent(BatchingConsumer::abortKeepAlive);
        wakeUps.release();
    }

    void awaitStop() {
        Threads.stop(thread, Deadlines.after(STOP_TIMEOUT));
    }

    @Override
    public void granted(SourceWriter writer) {
        granted = true;
        wakeUps.release();
    }

    @Override
    public void denied(String node) {
        granted = false;
        owner = node;
        wakeUps.release();
    }

    private void run() {
        // No device has a slash in its name, so the claim cannot be a device's.
        String claimName = spec.kind + "/" + spec.settings.file().name();
        try (Registration claim = spec.everyNode ? () -> {} : log.claim(claimName, this);
                Registration watch = registry.onChange(this::registryChanged)) {
            while (awaitGrant()) {
                try {
                    runSubscription();
                } catch (RefusedException e) {
                    reportRefusal(e);
                } catch (RuntimeException | Error e) {
                    LOG.error("Output {} failed", Texts.printable(spec.name()), e);
                    status.failed(Failures.rootCause(e).toString());
                }
                if (granted) {
                    pause(backoff.failed(clock.instant()));
                }
            }
        }
    }

    /** Waits until it is this node's turn. Returns false if the output is stopped. */
    private boolean awaitGrant() {
        Instant ownerDue = clock.instant().plus(OWNER_TIMEOUT);
        while (!granted && !stopped) {
            if (!owner.isEmpty()) {
                ownerDue = clock.instant().plus(OWNER_TIMEOUT);
                status.clearProblem();
            } else if (clock.instant().isAfter(ownerDue)) {
                showProblem("no node runs this " + spec.kind + "; in a cluster, every node needs this file");
            }
            pause(CHECK_INTERVAL);
        }
        return !stopped;
    }

    /** It subscribes before it opens the sender, so that a new output keeps its place while the receiver is down. */
    private void runSubscription() {
        try (BatchSender sender = spec.senders.get()) {
            BatchingConsumer consumer = new BatchingConsumer(spec, sender, log, status, clock, wakeUps::release);
            currentConsumer = consumer;
            try (ManagedSubscription subscription = subscribe(consumer)) {
                status.setActive(true);
                if (open(sender, consumer)) {
                    status.clearProblem();
                    backoff.succeeded(clock.instant());
                    consumer.start(subscription);
                }
                while (isRunning(consumer)) {
                    consumer.reportStall();
                    // A subscription tells of its end only after a flush, so one that is being retried has to be cut
                    // short.
                    if (status.hasProblem() && !isListed(subscription)) {
                        consumer.stop();
                    }
                    pause(CHECK_INTERVAL);
                    if (isRunning(consumer)) {
                        consumer.keepAlive();
                    }
                }
                consumer.confirm();
            } finally {
                consumer.stop();
                status.setActive(false);
            }
            consumer.lastSent().ifPresent(start::set);
            consumer.ending().ifPresent(this::ended);
        }
    }

    private ManagedSubscription subscribe(BatchingConsumer consumer) {
        SubscriptionRequest request = spec.request(clock.instant());
        awaitingStream = true;
        Position after = start.getAndSet(null);
        try {
            ManagedSubscription subscription = subscribe(request, after, consumer);
            awaitingStream = false;
            start.set(after != null ? after : log.head());
            return subscription;
        } catch (RefusedException e) {
            if (e.reason() != RefusedException.Reason.NO_SUCH_STREAM) {
                awaitingStream = false;
                start.set(after);
            }
            throw e;
        }
    }

    private ManagedSubscription subscribe(
            SubscriptionRequest request, @Nullable Position after, BatchingConsumer consumer) {
        if (after != null && request.startTime().isEmpty()) {
            try {
                return registry.unrestricted().subscribe(request.after(after), spec.receiver, consumer);
            } catch (RefusedException e) {
                if (e.reason() != RefusedException.Reason.REPLAY_UNSUPPORTED) {
                    throw e;
                }
            }
        }
        return registry.unrestricted().subscribe(request, spec.receiver, consumer);
    }

    private boolean open(BatchSender sender, BatchingConsumer consumer) {
        while (isRunning(consumer)) {
            try {
                sender.open();
                return true;
            } catch (IOException | RuntimeException e) {
                LOG.debug("Output {} failed to open", spec.name(), e);
                status.failed(sender.describe(e));
                pause(backoff.failed(clock.instant()));
            }
        }
        return false;
    }

    private void ended(BatchingConsumer.Ending ending) {
        switch (ending.reason()) {
            case KILLED -> {
                showProblem("an operator ended this " + spec.kind + "; change the file, or restart, to go on");
                while (!stopped) {
                    pause(CHECK_INTERVAL);
                }
            }
            case STREAM_REMOVED -> {
                start.set(log.head());
                wakeUps.release();
            }
            case STOPPED -> status.clearProblem();
            default -> status.failed(ending.detail());
        }
    }

    private void reportRefusal(RefusedException refusal) {
        switch (refusal.reason()) {
            case INVALID_FILTER -> status.show(spec.settings.filterProblem(refusal));
            case NO_SUCH_STREAM -> showProblem(refusal.getMessage() + " yet; waiting for it");
            default -> status.waiting(String.valueOf(refusal.getMessage()));
        }
    }

    private void registryChanged() {
        if (awaitingStream) {
            start.compareAndSet(null, log.head());
            wakeUps.release();
        }
    }

    private boolean isRunning(BatchingConsumer consumer) {
        return !stopped && granted && consumer.ending().isEmpty();
    }

    private boolean isListed(Subscription subscription) {
        return registry.unrestricted().subscriptions().stream().anyMatch(listed -> listed.id() == subscription.id());
    }

    private void showProblem(String text) {
        status.show(spec.settings.file().problem(text));
    }

    /** Waits for that long, or until something has changed. */
    private void pause(Duration time) {
        status.publish();
        try {
            if (!stopped && wakeUps.tryAcquire(time.toNanos(), TimeUnit.NANOSECONDS)) {
                wakeUps.drainPermits();
            }
        } catch (InterruptedException e) {
            stopped = true;
        }
    }
}
