package io.tocsin.alarms.engine;

import io.tocsin.alarms.rules.RuleSet;
import io.tocsin.alarms.table.AlarmTable;
import io.tocsin.api.Position;
import io.tocsin.api.RefusedException;
import io.tocsin.api.Registration;
import io.tocsin.internal.alarm.AlarmEntries;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.log.ClaimListener;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.SourceWriter;
import io.tocsin.internal.text.Texts;
import io.tocsin.runtime.Backoff;
import io.tocsin.runtime.Deadlines;
import io.tocsin.runtime.RateLimitedLog;
import io.tocsin.runtime.RecentFailures;
import io.tocsin.runtime.Threads;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs a {@link TableFollower} on the thread {@code tocsin-alarms}. It starts a new one from the newest snapshot when
 * this node gets the claim, and after a failure. Readers are shown a table only once it has caught up with the log.
 */
public final class AlarmEngine implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(AlarmEngine.class);
    private static final Duration LOAD_TIMEOUT = Duration.ofSeconds(10);
    private static final Duration STOP_TIMEOUT = Duration.ofSeconds(10);
    private static final Duration TICK = Duration.ofMillis(250);

    /** The least time between two looks at the log, so that a busy log is read in pages and not event by event. */
    private static final Duration PAUSE = Duration.ofMillis(20);

    /** Work that looks at the table a few times a second, on the engine's thread. It must not block. */
    public interface Task {
        /** Does the work. {@code announcing} says whether this node holds the claim. */
        void run(AlarmTable table, RuleSet rules, boolean announcing);
    }

    /** A table that has caught up with the log, and its rules. */
    public record Current(AlarmTable table, RuleSet rules) {}

    /**
     * How the engine is doing.
     *
     * @param lag how long ago the latest event that was read had arrived, if more are waiting
     * @param ruleChange how far a change of the rules has got, if one is under way
     * @param saveFailure why the last snapshot could not be saved
     */
    public record Progress(
            boolean announcing, Duration lag, Optional<Instant> ruleChange, Optional<String> saveFailure) {}

    private final EngineContext context;
    private final List<Task> tasks;
    private final Thread thread = Threads.create("tocsin-alarms", AlarmEngine.class, this::run);
    private final List<Runnable> listeners = new CopyOnWriteArrayList<>();
    private final Queue<CompletableFuture<Void>> newWaiters = new ConcurrentLinkedQueue<>();
    private final CountDownLatch loaded = new CountDownLatch(1);
    private final CountDownLatch claimAnswered = new CountDownLatch(1);
    private final RateLimitedLog warnings;
    private final Registration claim;
    private final Registration appends;
    private volatile RuleConfiguration configuration;
    private volatile @Nullable SourceWriter granted;
    private volatile @Nullable Current current;
    private volatile Progress progress = new Progress(false, Duration.ZERO, Optional.empty(), Optional.empty());
    private volatile @Nullable String failure;
    private volatile boolean idle;

    // Only the engine's thread uses the remaining fields.
    private final List<CompletableFuture<Void>> waiters = new ArrayList<>();
    private @Nullable TableFollower follower;
    private @Nullable SourceWriter followerWriter;
    private @Nullable RuleConfiguration applied;
    private long nextTick = System.nanoTime();
    private long notifiedVersion = -1;

    public AlarmEngine(
            EventLog log, FilterEngine filters, Clock clock, RuleConfiguration configuration, List<Task> tasks) {
        context = new EngineContext(
                log,
                new SnapshotStore(log, filters),
                clock,
                new RecentFailures(clock),
                new AtomicLong(),
                new AtomicBoolean());
        this.configuration = configuration;
        this.tasks = tasks;
        warnings = new RateLimitedLog(LOG, 2, clock);
        appends = log.onAppend(() -> {
            if (idle) {
                LockSupport.unpark(thread);
            }
        });
        claim = log.claim(AlarmEntries.CHANGES_SOURCE, new ClaimListener() {
            @Override
            public void granted(SourceWriter writer) {
                setWriter(writer);
            }

            @Override
            public void denied(String owner) {
                setWriter(null);
            }
        });
        thread.start();
    }

    private void setWriter(@Nullable SourceWriter writer) {
        granted = writer;
        claimAnswered.countDown();
        LockSupport.unpark(thread);
    }

    public void configure(RuleConfiguration changed) {
        configuration = changed;
        LockSupport.unpark(thread);
    }

    private void run() {
        Backoff backoff = new Backoff(Duration.ofSeconds(10), new Random());
        // Waiting for the answer spares a lone node from loading the table twice.
        awaitLatch(claimAnswered, Duration.ofSeconds(1));
        while (!context.stopping().get()) {
            try {
                Position head = catchUp();
                failure = null;
                backoff.succeeded(context.clock().instant());
                rest(head);
            } catch (IOException | RuntimeException | OutOfMemoryError | StackOverflowError e) {
                follower = null;
                if (!context.stopping().get()) {
                    failure = describe(e);
                    warnings.error("The alarm table is loaded again after a failure", e);
                    LockSupport.parkNanos(
                            backoff.failed(context.clock().instant()).toNanos());
                }
            }
        }
        TableFollower last = follower;
        if (last != null
                && followerWriter == granted
                && context.log().status().problem().isEmpty()) {
            last.save();
        }
    }

    /** Reads up to where the head is now, and returns that position. */
    private Position catchUp() throws IOException {
        TableFollower active = followerForClaim();
        for (CompletableFuture<Void> waiter = newWaiters.poll(); waiter != null; waiter = newWaiters.poll()) {
            waiters.add(waiter);
        }
        Position head = context.log().head();
        boolean done = false;
        while (!done && !context.stopping().get()) {
            done = active.advance(head);
            if (!done) {
                active.advanceRuleChange();
            }
            Duration lag = done
                    ? Duration.ZERO
                    : Duration.between(active.time(), context.clock().instant());
            progress = active.progress(lag);
            if (followerWriter == granted) {
                active.saveIfDue();
            }
            notifyListeners();
        }
        if (done) {
            followConfiguration(active);
            active.caughtUp();
            if (active.hasTable()) {
                show(active);
            }
            if (active.takeMissedAsFollower()) {
                follower = null;
            }
        }
        return head;
    }

    private TableFollower followerForClaim() throws IOException {
        SourceWriter writer = granted;
        TableFollower active = follower;
        if (active == null || (writer != null && writer != followerWriter)) {
            follower = null;
            applied = null;
            active = new TableFollower(context, configuration.rules(), writer);
            follower = active;
        } else if (writer == null) {
            active.stopAnnouncing();
        }
        followerWriter = writer;
        return active;
    }

    private void followConfiguration(TableFollower active) throws IOException {
        RuleConfiguration wanted = configuration;
        if (!wanted.equals(applied)) {
            active.changeRules(wanted.resolve(active.rules()));
            applied = wanted;
        }
        active.advanceRuleChange();
        progress = active.progress(Duration.ZERO);
    }

    private void show(TableFollower active) {
        Current before = current;
        if (before == null || before.table() != active.table() || before.rules() != active.rules()) {
            current = new Current(active.table(), active.rules());
            notifiedVersion = -1;
            loaded.countDown();
        }
        notifyListeners();
        waiters.forEach(waiter -> waiter.complete(null));
        waiters.clear();
        if (Deadlines.isPast(nextTick)) {
            nextTick = Deadlines.after(TICK);
            tasks.forEach(task -> task.run(active.table(), active.rules(), active.isAnnouncing()));
        }
    }

    private void notifyListeners() {
        Current shown = current;
        if (shown == null || shown.table().version() == notifiedVersion) {
            return;
        }
        notifiedVersion = shown.table().version();
        for (Runnable listener : listeners) {
            try {
                listener.run();
            } catch (RuntimeException | LinkageError | AssertionError e) {
                warnings.error("A listener to the alarms failed", e);
            }
        }
    }

    private void rest(Position head) {
        if (progress.ruleChange().isPresent() || !newWaiters.isEmpty()) {
            return;
        }
        LockSupport.parkNanos(PAUSE.toNanos());
        idle = true;
        if (context.log().head().equals(head)
                && newWaiters.isEmpty()
                && !context.stopping().get()) {
            LockSupport.parkNanos(TICK.toNanos());
        }
        idle = false;
    }

    private static String describe(Throwable failure) {
        return Texts.printable(
                failure instanceof IOException ? String.valueOf(failure.getMessage()) : failure.toString());
    }

    private static boolean awaitLatch(CountDownLatch latch, Duration timeout) {
        try {
            return latch.await(timeout.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    /** Returns the table, or nothing while it is being loaded for the first time. */
    public Optional<Current> current() {
        return Optional.ofNullable(current);
    }

    /**
     * Returns the table, and waits a while if it is being loaded.
     *
     * @throws RefusedException if that takes too long
     */
    public Current awaitCurrent() {
        awaitLatch(loaded, failure == null ? LOAD_TIMEOUT : Duration.ZERO);
        return current()
                .orElseThrow(() -> new RefusedException(
                        RefusedException.Reason.UNAVAILABLE,
                        failure()
                                .map("the alarm table cannot be loaded: "::concat)
                                .orElse("the alarm table is still being built from the log")));
    }

    /** Returns a future that completes when the table holds all that the log holds now. */
    public CompletableFuture<Void> whenCaughtUp() {
        CompletableFuture<Void> waiter = new CompletableFuture<>();
        newWaiters.add(waiter);
        LockSupport.unpark(thread);
        return waiter;
    }

    public Registration onChange(Runnable listener) {
        AtomicBoolean closed = new AtomicBoolean();
        listeners.add(listener);
        return () -> {
            if (!closed.getAndSet(true)) {
                listeners.remove(listener);
            }
        };
    }

    /** Returns a reader of the past. */
    public AlarmHistory newHistory() {
        return new AlarmHistory(context);
    }

    public Progress progress() {
        return progress;
    }

    /** Returns why the table stands still, if it does. */
    public Optional<String> failure() {
        return Optional.ofNullable(failure);
    }

    /** Returns the latest trouble that did not stop the table. */
    public Optional<String> recentTrouble() {
        return context.failures().describe();
    }

    /** Returns how many changes this node has announced since it started. */
    public long announced() {
        return context.announced().get();
    }

    /** Saves a last snapshot, and gives the claim up. */
    @Override
    public void close() {
        context.stopping().set(true);
        LockSupport.unpark(thread);
        Threads.stop(thread, Deadlines.after(STOP_TIMEOUT));
        appends.close();
        claim.close();
    }
}
