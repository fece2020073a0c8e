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
 * Provides the threads on which consumers are called. A small pool serves all fast consumers. A slow consumer moves to
 * a second pool that grows as needed, and a thread that gets stuck in the first pool is replaced, so no consumer delays
 * the others. The queue holds at most one turn for each subscription, and a bounded number of other tasks.
 */
final class ConsumerThreadPool implements AutoCloseable {
    /** How long a shutdown waits for a callback. */
    static final Duration SHUTDOWN_TIMEOUT = Duration.ofSeconds(3);

    private static final int FAST_THREADS = Math.max(2, Runtime.getRuntime().availableProcessors());
    private static final int MAX_THREADS_PER_POOL = FAST_THREADS + 500;
    private static final int MAX_QUEUED_TASKS = 500_000;
    private static final Duration STUCK_TIMEOUT = Duration.ofMillis(50);
    private static final Duration IDLE_THREAD_TIMEOUT = Duration.ofSeconds(5);

    private final Map<Thread, Long> fastTurnStarts = new ConcurrentHashMap<>();
    private final ThreadPoolExecutor fastPool = pool("tocsin-consumer", FAST_THREADS, new LinkedBlockingQueue<>());
    private final ThreadPoolExecutor slowPool = pool("tocsin-slow-consumer", 0, new SynchronousQueue<>());
    private final ScheduledThreadPoolExecutor timer = Threads.scheduler(1, named("tocsin-watchdog"));

    @SuppressWarnings("FutureReturnValueIgnored")
    ConsumerThreadPool() {
        slowPool.setRejectedExecutionHandler((turn, full) -> run(turn, false));
        timer.scheduleWithFixedDelay(this::replaceStuck, 0, STUCK_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
    }

    void run(Runnable turn, boolean wasSlow) {
        if (wasSlow) {
            slowPool.execute(turn);
            return;
        }
        fastPool.execute(() -> {
            fastTurnStarts.put(Thread.currentThread(), System.nanoTime());
            try {
                turn.run();
            } finally {
                fastTurnStarts.remove(Thread.currentThread());
            }
        });
    }

    /** Runs a task at least once. It runs on the calling thread if the pool has stopped or is far behind. */
    void runAtLeastOnce(Runnable idempotent) {
        boolean hasRoom = fastPool.getQueue().size() < MAX_QUEUED_TASKS;
        if (hasRoom) {
            run(idempotent, false);
        }
        if (!hasRoom || fastPool.isShutdown()) {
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
        int stuck = (int) fastTurnStarts.values().stream()
                .filter(start -> now - start > STUCK_TIMEOUT.toNanos())
                .count();
        // Where many block on the same event, doubling gets past them in a few steps.
        int spare = Math.min(stuck, fastPool.getQueue().size());
        int wanted = Math.min(MAX_THREADS_PER_POOL, FAST_THREADS + stuck + spare);
        if (wanted > fastPool.getMaximumPoolSize()) {
            fastPool.setMaximumPoolSize(wanted);
            fastPool.setCorePoolSize(wanted);
        } else if (wanted < fastPool.getMaximumPoolSize()) {
            fastPool.setCorePoolSize(wanted);
            fastPool.setMaximumPoolSize(wanted);
        }
    }

    /** Lets the turns that are queued finish, then interrupts those that did not. */
    @Override
    public void close() {
        slowPool.shutdown();
        fastPool.shutdown();
        long deadline = System.nanoTime() + SHUTDOWN_TIMEOUT.toNanos();
        try {
            for (ExecutorService pool : List.of(slowPool, fastPool, timer)) {
                if (pool instanceof ScheduledExecutorService
                        || !pool.awaitTermination(deadline - System.nanoTime(), TimeUnit.NANOSECONDS)) {
                    pool.shutdownNow();
                    pool.awaitTermination(1, TimeUnit.SECONDS);
                }
            }
        } catch (InterruptedException e) {
            List.of(slowPool, fastPool, timer).forEach(ExecutorService::shutdownNow);
            Thread.currentThread().interrupt();
        }
    }

    private static ThreadPoolExecutor pool(String name, int threads, BlockingQueue<Runnable> queue) {
        return new ThreadPoolExecutor(
                threads,
                threads == 0 ? MAX_THREADS_PER_POOL : threads,
                IDLE_THREAD_TIMEOUT.toMillis(),
                TimeUnit.MILLISECONDS,
                queue,
                named(name),
                new ThreadPoolExecutor.DiscardPolicy());
    }

    private static ThreadFactory named(String name) {
        return Threads.factory(name, ConsumerThreadPool.class);
    }
}
