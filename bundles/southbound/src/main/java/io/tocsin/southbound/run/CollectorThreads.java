package io.tocsin.southbound.run;

import io.tocsin.runtime.Deadlines;
import io.tocsin.runtime.SerialExecutor;
import io.tocsin.runtime.Threads;
import io.tocsin.ssh.SshdDefaults;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.function.Consumer;

/** The collector's pools. A device has a few tasks in their queues at most. Once closed, they drop what they get. */
public final class CollectorThreads implements AutoCloseable {
    private static final int BLOCKING_THREADS = 4;
    private static final int TASKS_PER_TURN = 8;
    private static final Duration STOP_TIMEOUT = Duration.ofSeconds(5);

    private final ScheduledThreadPoolExecutor timer = Threads.scheduler(1, SshdDefaults.threads("tocsin-device-timer"));
    private final ExecutorService workers =
            pool("tocsin-device", Runtime.getRuntime().availableProcessors());
    private final ExecutorService blocking = pool("tocsin-device-lookup", BLOCKING_THREADS);
    private final ExecutorService logLookups = pool("tocsin-device-history", BLOCKING_THREADS);

    public CollectorThreads() {
        timer.prestartAllCoreThreads();
    }

    /** Returns a pool whose threads may call SSHD. */
    public static ExecutorService pool(String name, int size) {
        return Threads.fixedPool(size, SshdDefaults.threads(name));
    }

    /** Returns an executor on the workers. {@code onFailure} gets whatever one of its tasks throws. */
    public SerialExecutor newSerialExecutor(Consumer<Throwable> onFailure) {
        return new SerialExecutor(workers, timer, TASKS_PER_TURN, onFailure);
    }

    public ScheduledExecutorService timer() {
        return timer;
    }

    /** The pool for work that never waits. */
    public ExecutorService workers() {
        return workers;
    }

    /** The pool for work that waits for files or stored state. */
    public ExecutorService blocking() {
        return blocking;
    }

    /** The pool for reading a device's stored events, which can take long and must not hold up logins. */
    public ExecutorService logLookups() {
        return logLookups;
    }

    @Override
    public void close() {
        timer.shutdownNow();
        blocking.shutdownNow();
        logLookups.shutdownNow();
        List.of(workers, timer, blocking, logLookups).forEach(CollectorThreads::await);
    }

    /** Shuts a pool down, and waits a while for its tasks. */
    public static void await(ExecutorService pool) {
        Threads.stop(pool, Deadlines.after(STOP_TIMEOUT));
    }
}
