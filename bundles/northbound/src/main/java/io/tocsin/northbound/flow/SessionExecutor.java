package io.tocsin.northbound.flow;

import io.tocsin.api.Registration;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/**
 * Runs one session's tasks in order and one at a time, on threads that all sessions share. Each source of tasks has at
 * most one waiting, which bounds the queue.
 */
public final class SessionExecutor implements Executor {
    private final ScheduledExecutorService threads;
    private final Consumer<Throwable> onFailure;
    private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
    private final AtomicInteger waiting = new AtomicInteger();

    public SessionExecutor(ScheduledExecutorService threads, Consumer<Throwable> onFailure) {
        this.threads = threads;
        this.onFailure = onFailure;
    }

    @Override
    public void execute(Runnable task) {
        tasks.add(task);
        if (waiting.getAndIncrement() == 0) {
            threads.execute(this::runOne);
        }
    }

    /** Runs a task after a delay. Once another task has closed the result, it does not run. */
    public Registration later(Duration delay, Runnable task) {
        AtomicBoolean wanted = new AtomicBoolean(true);
        Runnable unlessCancelled = () -> {
            if (wanted.get()) {
                task.run();
            }
        };
        Future<?> timer = threads.schedule(
                () -> execute(unlessCancelled), TimeUnit.NANOSECONDS.convert(delay), TimeUnit.NANOSECONDS);
        return () -> {
            wanted.set(false);
            timer.cancel(false);
        };
    }

    /** What any thread may call, however often, to have a task run once more. */
    public Runnable signal(Runnable task) {
        AtomicBoolean raised = new AtomicBoolean();
        return () -> {
            if (!raised.getAndSet(true)) {
                execute(() -> {
                    raised.set(false);
                    task.run();
                });
            }
        };
    }

    /** One task a turn, so that a busy session does not keep a thread from the others. */
    private void runOne() {
        try {
            tasks.remove().run();
        } catch (RuntimeException | Error e) {
            onFailure.accept(e);
        } finally {
            if (waiting.decrementAndGet() > 0) {
                threads.execute(this::runOne);
            }
        }
    }
}
