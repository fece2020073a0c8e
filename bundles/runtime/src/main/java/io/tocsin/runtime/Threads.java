package io.tocsin.runtime;

import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Creates and stops threads and pools. Every thread is a daemon, logs what it dies of, and has the class loader of an
 * {@code owner} class as its context class loader. Otherwise it would inherit that of whichever bundle started it.
 */
public final class Threads {
    private static final Logger LOG = LoggerFactory.getLogger(Threads.class);

    private Threads() {}

    /** Returns a thread that has not been started. By convention its name begins with {@code tocsin-}. */
    public static Thread create(String name, Class<?> owner, Runnable work) {
        Thread thread = new Thread(work, name);
        thread.setDaemon(true);
        thread.setContextClassLoader(owner.getClassLoader());
        thread.setUncaughtExceptionHandler(Threads::logFailure);
        return thread;
    }

    /** Returns a factory of threads that are named {@code name-1}, {@code name-2} and so on. */
    public static ThreadFactory factory(String name, Class<?> owner) {
        AtomicInteger count = new AtomicInteger();
        return work -> create(name + "-" + count.incrementAndGet(), owner, work);
    }

    /**
     * Returns a pool whose threads are all started. Its callers must bound what they queue. Once it is shut down, it
     * drops new tasks.
     */
    public static ExecutorService fixedPool(int size, ThreadFactory threads) {
        ThreadPoolExecutor pool = new ThreadPoolExecutor(
                size,
                size,
                0,
                TimeUnit.SECONDS,
                new LinkedBlockingQueue<>(),
                threads,
                new ThreadPoolExecutor.DiscardPolicy());
        pool.prestartAllCoreThreads();
        return pool;
    }

    /**
     * Returns a pool for delayed tasks. It logs what a task throws and forgets a cancelled task at once. Once it is
     * shut down, it drops new tasks and those that are not yet due.
     */
    public static ScheduledThreadPoolExecutor scheduler(int size, ThreadFactory threads) {
        ScheduledThreadPoolExecutor pool = new LoggingScheduler(size, threads);
        pool.setRemoveOnCancelPolicy(true);
        pool.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
        return pool;
    }

    /**
     * Lets a thread end by itself until a {@linkplain Deadlines deadline}, then interrupts it and waits for its end.
     */
    public static void stop(Thread thread, long deadline) {
        try {
            TimeUnit.NANOSECONDS.timedJoin(thread, deadline - System.nanoTime());
            thread.interrupt();
            thread.join();
        } catch (InterruptedException e) {
            thread.interrupt();
            Thread.currentThread().interrupt();
        }
    }

    /** Shuts a pool down, lets its tasks finish until a {@linkplain Deadlines deadline}, then interrupts them. */
    public static void stop(ExecutorService pool, long deadline) {
        pool.shutdown();
        try {
            if (!pool.awaitTermination(deadline - System.nanoTime(), TimeUnit.NANOSECONDS)) {
                pool.shutdownNow();
            }
        } catch (InterruptedException e) {
            pool.shutdownNow();
            Thread.currentThread().interrupt();
        }
    }

    private static void logFailure(Thread thread, @Nullable Throwable failure) {
        LOG.error("Unexpected error on thread {}", thread.getName(), failure);
    }

    /** The JDK's scheduler keeps a task's failure in its future, where nobody looks. */
    private static final class LoggingScheduler extends ScheduledThreadPoolExecutor {
        LoggingScheduler(int size, ThreadFactory threads) {
            super(size, threads, new DiscardPolicy());
        }

        @Override
        protected void afterExecute(Runnable task, @Nullable Throwable thrown) {
            if (task instanceof Future<?> future && future.isDone() && !future.isCancelled()) {
                try {
                    future.get();
                } catch (ExecutionException e) {
                    logFailure(Thread.currentThread(), e.getCause());
                } catch (InterruptedException e) {
                    Thread.currentThread().interrupt();
                }
            }
        }
    }
}
