package io.tocsin.registry.delivery;

import io.tocsin.runtime.Threads;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * The threads on which consumers are called. A few serve all that are quick. One that is found slow moves to a lane
 * that grows as needed, and a thread that gets stuck in the quick lane is replaced, so that neither delays the others.
 * The queue holds at most one turn for each subscription, and a bounded number of other tasks.
 */
final class ConsumerThreadPool implements AutoCloseable {
    /** How long a shutdown waits for a callback. */
    static final Duration GRACE = Duration.ofSeconds(3);

    private static final int QUICK_THREADS = Math.max(2, Runtime.getRuntime().availableProcessors());
    private static final int MOST_THREADS_PER_LANE = QUICK_THREADS + 500;
    private static final int MOST_QUEUED_TASKS = 500_000;
    private static final Duration STUCK = Duration.ofMillis(50);
    private static final Duration SPARE_THREAD_LIFE = Duration.ofSeconds(5);

    private final Map<Thread, Long> quickTurnStarts = new ConcurrentHashMap<>();
    private final ThreadPoolExecutor quick = lane("tocsin-consumer", QUICK_THREADS, new LinkedBlockingQueue<>());
    private final ThreadPoolExecutor slow = lane("tocsin-slow-consumer", 0, new SynchronousQueue<>());
    private final ScheduledThreadPoolExecutor timer = Threads.scheduler(1, named("tocsin-watchdog"));

    @SuppressWarnings("FutureReturnValueIgnored")
    ConsumerThreadPool() {
        slow.setRejectedExecutionHandler((turn, full) -> run(turn, false));
        timer.scheduleWithFixedDelay(this::replaceStuck, 0, STUCK.toMillis(), TimeUnit.MILLISECONDS);
    }

    void run(Runnable turn, boolean wasSlow) {
        if (wasSlow) {
            slow.execute(turn);
            return;
        }
        quick.execute(() -> {
            quickTurnStarts.put(Thread.currentThread(), System.nanoTime());
            try {
                turn.run();
            } finally {
                quickTurnStarts.remove(Thread.currentThread());
            }
        });
    }

    /** Runs a task at least once: on this thread, if the workers have stopped or are far behind. */
    void surely(Runnable idempotent) {
        boolean hasRoom = quick.getQueue().size() < MOST_QUEUED_TASKS;
        if (hasRoom) {
            run(idempotent, false);
        }
        if (!hasRoom || quick.isShutdown()) {
            idempotent.run();
        }
    }

    /** Runs a task that may block, after a delay. */
    @SuppressWarnings("FutureReturnValueIgnored")
    void later(Duration delay, Runnable task) {
        timer.schedule(() -> run(task, true), delay.toMillis(), TimeUnit.MILLISECONDS);
    }

    private void replaceStuck() {
        long now = System.nanoTime();
        int stuck = (int) quickTurnStarts.values().stream()
                .filter(start -> now - start > STUCK.toNanos())
                .count();
        // Where many block on the same event, doubling gets past them in a few steps.
        int spare = Math.min(stuck, quick.getQueue().size());
        int wanted = Math.min(MOST_THREADS_PER_LANE, QUICK_THREADS + stuck + spare);
        if (wanted > quick.getMaximumPoolSize()) {
            quick.setMaximumPoolSize(wanted);
            quick.setCorePoolSize(wanted);
        } else if (wanted < quick.getMaximumPoolSize()) {
            quick.setCorePoolSize(wanted);
            quick.setMaximumPoolSize(wanted);
        }
    }

    /** Lets the turns that are queued finish, then interrupts those that did not. */
    @Override
    public void close() {
        slow.shutdown();
        quick.shutdown();
        long deadline = System.nanoTime() + GRACE.toNanos();
        try {
            for (ExecutorService lane : List.of(slow, quick, timer)) {
                if (lane instanceof ScheduledExecutorService
                        || !lane.awaitTermination(deadline - System.nanoTime(), TimeUnit.NANOSECONDS)) {
                    lane.shutdownNow();
                    lane.awaitTermination(1, TimeUnit.SECONDS);
                }
            }
        } catch (InterruptedException e) {
            List.of(slow, quick, timer).forEach(ExecutorService::shutdownNow);
            Thread.currentThread().interrupt();
        }
    }

    private static ThreadPoolExecutor lane(String name, int threads, BlockingQueue<Runnable> queue) {
        return new ThreadPoolExecutor(
                threads,
                threads == 0 ? MOST_THREADS_PER_LANE : threads,
                SPARE_THREAD_LIFE.toMillis(),
                TimeUnit.MILLISECONDS,
                queue,
                named(name),
                new ThreadPoolExecutor.DiscardPolicy());
    }

    private static ThreadFactory named(String name) {
        return Threads.factory(name, ConsumerThreadPool.class);
    }
}
