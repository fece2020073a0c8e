package io.tocsin.southbound.run;

import java.net.InetAddress;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs tasks one at a time and in order, on borrowed threads. All that concerns one device happens on its strand. */
public final class SerialExecutor {
    private static final Logger LOG = LoggerFactory.getLogger(SerialExecutor.class);
    private static final int TASKS_PER_TURN = 8;
    private static final Pattern ADDRESS =
            Pattern.compile(".*:.*|((25[0-5]|2[0-4]\\d|1?\\d?\\d)\\.){3}(25[0-5]|2[0-4]\\d|1?\\d?\\d)");

    private final CollectorThreads threads;
    private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
    private final AtomicInteger unfinished = new AtomicInteger();

    public SerialExecutor(CollectorThreads threads) {
        this.threads = threads;
    }

    /** Never runs the task on the caller's stack. */
    public void execute(Runnable task) {
        if (enqueue(task)) {
            threads.workers().execute(this::takeTurn);
        }
    }

    /** Runs the task on the caller's thread if the strand is idle, which spares an event a change of thread. */
    public void executeHere(Runnable task) {
        if (enqueue(task)) {
            takeTurn();
        }
    }

    /** Does work that may wait elsewhere, and takes its outcome here. */
    public <T> void lookUp(Callable<T> work, Consumer<T> result, Consumer<Exception> failure) {
        lookUp(threads.blocking(), work, result, failure);
    }

    /** Finds the addresses of a host, which may be given by one. */
    public void resolve(String host, Consumer<InetAddress[]> result, Consumer<Exception> failure) {
        Executor pool = ADDRESS.matcher(host).matches() ? threads.workers() : threads.resolvers();
        lookUp(pool, () -> InetAddress.getAllByName(host), result, failure);
    }

    private <T> void lookUp(Executor pool, Callable<T> work, Consumer<T> result, Consumer<Exception> failure) {
        pool.execute(() -> {
            try {
                T value = work.call();
                execute(() -> result.accept(value));
            } catch (Exception e) {
                execute(() -> failure.accept(e));
            }
        });
    }

    public Alarm alarm(Runnable task) {
        return new Alarm(task);
    }

    private boolean enqueue(Runnable task) {
        tasks.add(task);
        return unfinished.getAndIncrement() == 0;
    }

    private void takeTurn() {
        boolean more = true;
        try {
            for (int done = 0; more && done < TASKS_PER_TURN; done++) {
                try {
                    tasks.remove().run();
                } catch (RuntimeException e) {
                    LOG.error("A device's task failed", e);
                } finally {
                    more = unfinished.decrementAndGet() > 0;
                }
            }
        } finally {
            if (more) {
                threads.workers().execute(this::takeTurn);
            }
        }
    }

    /** A task that runs on the strand after a delay. It is set and cancelled there too, so it never runs late. */
    public final class Alarm {
        private final Runnable task;
        private @Nullable Future<?> pending;
        private long generation;

        private Alarm(Runnable task) {
            this.task = task;
        }

        /** Replaces any earlier setting. */
        public void set(Duration delay) {
            cancel();
            long mine = generation;
            Runnable ring = () -> execute(() -> {
                if (generation == mine) {
                    pending = null;
                    task.run();
                }
            });
            pending = threads.timer().schedule(ring, delay.toMillis() + 1, TimeUnit.MILLISECONDS);
        }

        public void cancel() {
            generation++;
            if (pending != null) {
                pending.cancel(false);
                pending = null;
            }
        }
    }
}
