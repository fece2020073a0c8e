package io.tocsin.southbound.run;

import io.tocsin.ssh.SshdDefaults;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** The collector's pools. A device has a few tasks in their queues at most. Once closed, they drop what they get. */
public final class CollectorThreads implements AutoCloseable {
    private static final int BLOCKING_THREADS = 4;
    private static final long SECONDS_TO_END = 5;

    private final ScheduledThreadPoolExecutor timer = new ScheduledThreadPoolExecutor(
            1, SshdDefaults.threads("tocsin-device-timer"), new ThreadPoolExecutor.DiscardPolicy());
    private final ExecutorService workers =
            pool("tocsin-device", Runtime.getRuntime().availableProcessors());
    private final ExecutorService resolvers = pool("tocsin-device-dns", BLOCKING_THREADS);
    private final ExecutorService blocking = pool("tocsin-device-lookup", BLOCKING_THREADS);

    public CollectorThreads() {
        timer.setRemoveOnCancelPolicy(true);
        timer.prestartAllCoreThreads();
    }

    /** A pool whose threads are all there from the start. */
    public static ExecutorService pool(String name, int size) {
        ThreadPoolExecutor pool = new ThreadPoolExecutor(
                size,
                size,
                0,
                TimeUnit.SECONDS,
                new LinkedBlockingQueue<>(),
                SshdDefaults.threads(name),
                new ThreadPoolExecutor.DiscardPolicy());
        pool.prestartAllCoreThreads();
        return pool;
    }

    public ScheduledExecutorService timer() {
        return timer;
    }

    /** For work that never waits. */
    public ExecutorService workers() {
        return workers;
    }

    /** For name lookups alone, so that a resolver that does not answer holds up no device that has an address. */
    ExecutorService resolvers() {
        return resolvers;
    }

    /** For files and stored state. */
    ExecutorService blocking() {
        return blocking;
    }

    @Override
    public void close() {
        timer.shutdownNow();
        resolvers.shutdownNow();
        blocking.shutdownNow();
        workers.shutdown();
        List.of(timer, resolvers, blocking, workers).forEach(CollectorThreads::await);
    }

    /** Waits a while for a pool that has been shut down. */
    public static void await(ExecutorService pool) {
        try {
            if (!pool.awaitTermination(SECONDS_TO_END, TimeUnit.SECONDS)) {
                pool.shutdownNow();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
