package io.tocsin.runtime;

import io.tocsin.api.Registration;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs the tasks of one owner, such as a device or a session, in order and one at a time, on threads that many owners
 * share. State that only these tasks touch therefore needs no lock.
 *
 * <p>Whatever a task throws, an {@link Error} included, goes to the owner's failure handler before the next task runs.
 * The executor then goes on, so that the owner can still clean up with further tasks.
 *
 * <p>The owner bounds the queue, by letting each source of tasks have only a few waiting. {@link #signal} helps with
 * that.
 */
public final class SerialExecutor implements Executor {
    private static final Logger LOG = LoggerFactory.getLogger(SerialExecutor.class);

    private final Executor workers;
    private final ScheduledExecutorService scheduler;
    private final int tasksPerTurn;
    private final Consumer<Throwable> onFailure;
    private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
    private final Runnable turn = this::takeTurn;

    /** True while a turn is running or waits for a worker. */
    private final AtomicBoolean busy = new AtomicBoolean();

    /**
     * Creates an executor that has no thread of its own.
     *
     * @param workers runs the tasks
     * @param scheduler waits out delays, and may be the same pool
     * @param tasksPerTurn how many tasks may run before the thread is offered to other owners
     * @param onFailure gets whatever a task throws, and is called as if it were the next task
     */
    public SerialExecutor(
            Executor workers, ScheduledExecutorService scheduler, int tasksPerTurn, Consumer<Throwable> onFailure) {
        this.workers = workers;
        this.scheduler = scheduler;
        this.tasksPerTurn = tasksPerTurn;
        this.onFailure = onFailure;
    }

    /** Queues a task. It never runs on the caller's stack. */
    @Override
    public void execute(Runnable task) {
        tasks.add(task);
        requestTurn();
    }

    /** Queues a task, and runs it on the caller's thread if the executor is idle. That saves a change of thread. */
    public void executeHere(Runnable task) {
        tasks.add(task);
        if (busy.compareAndSet(false, true)) {
            takeTurn();
        }
    }

    /** Runs a task after a delay. Once another task of this executor has closed the result, it does not run. */
    public Registration schedule(Duration delay, Runnable task) {
        AtomicBoolean cancelled = new AtomicBoolean();
        Runnable unlessCancelled = () -> {
            if (!cancelled.get()) {
                task.run();
            }
        };
        Future<?> pending = scheduler.schedule(
                () -> execute(unlessCancelled), TimeUnit.NANOSECONDS.convert(delay), TimeUnit.NANOSECONDS);
        return () -> {
            cancelled.set(true);
            pending.cancel(false);
        };
    }

    /** Returns a timer that runs the task on this executor. The timer is not yet set. */
    public ResettableTimer timer(Runnable task) {
        return new ResettableTimer(this, task);
    }

    /** Returns a trigger that any thread may run, however often. It queues the task unless that is waiting already. */
    public Runnable signal(Runnable task) {
        AtomicBoolean queued = new AtomicBoolean();
        return () -> {
            if (!queued.getAndSet(true)) {
                execute(() -> {
                    queued.set(false);
                    task.run();
                });
            }
        };
    }

    /**
     * Does blocking work on another pool, and takes its outcome on this executor. An exception goes to {@code failure},
     * and an {@link Error} to the owner's failure handler.
     */
    public <T> void offload(Executor pool, Callable<T> work, Consumer<T> result, Consumer<Exception> failure) {
        pool.execute(() -> {
            try {
                T value = work.call();
                execute(() -> result.accept(value));
            } catch (Exception e) {
                execute(() -> failure.accept(e));
            } catch (Error e) {
                execute(() -> report(e));
            }
        });
    }

    private void requestTurn() {
        if (busy.compareAndSet(false, true)) {
            try {
                workers.execute(turn);
            } catch (RuntimeException | Error e) {
                // No turn is coming. The tasks stay queued, and the next call asks again.
                busy.set(false);
                throw e;
            }
        }
    }

    private void takeTurn() {
        try {
            for (int done = 0; done < tasksPerTurn; done++) {
                Runnable task = tasks.poll();
                if (task == null) {
                    break;
                }
                try {
                    task.run();
                } catch (Throwable e) {
                    report(e);
                }
            }
        } finally {
            busy.set(false);
            if (!tasks.isEmpty()) {
                requestTurn();
            }
        }
    }

    private void report(Throwable failure) {
        try {
            onFailure.accept(failure);
        } catch (Throwable e) {
            LOG.error("A task failed", failure);
            LOG.error("The handler of that failure failed too", e);
        }
    }
}
