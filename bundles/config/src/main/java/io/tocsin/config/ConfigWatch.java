package io.tocsin.config;

import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Carries the definitions of one kind to one listener, one call at a time. It holds only the latest state and no queue
 * of changes, so a burst cannot overflow it.
 */
final class ConfigWatch {
    private static final Logger LOG = LoggerFactory.getLogger(ConfigWatch.class);

    /** Receives all definitions of a kind, by name. */
    @FunctionalInterface
    interface Listener {
        void update(Map<String, ConfigDefinition> definitions);

        default void recheck() {}

        default void close() {}
    }

    private final String pid;
    private final Listener listener;
    private final Executor executor;
    private final AtomicReference<@Nullable Map<String, ConfigDefinition>> undelivered = new AtomicReference<>();
    private final AtomicBoolean scheduled = new AtomicBoolean();
    private volatile boolean closed;

    ConfigWatch(String pid, Listener listener, Executor executor) {
        this.pid = pid;
        this.listener = listener;
        this.executor = executor;
    }

    String pid() {
        return pid;
    }

    boolean declares(String kind) {
        return pid.equals(kind) && listener instanceof KindApplier;
    }

    /** Replaces the state that the next delivery hands over. */
    void offer(Map<String, ConfigDefinition> definitions) {
        undelivered.set(definitions);
    }

    void recheck() {
        if (listener instanceof KindApplier) {
            schedule();
        }
    }

    /** Delivers on the executor. At most one task runs and one waits. */
    void schedule() {
        if (scheduled.compareAndSet(false, true)) {
            try {
                executor.execute(this::deliver);
            } catch (RejectedExecutionException e) {
                LOG.debug("The configuration service has stopped", e);
            }
        }
    }

    synchronized void deliver() {
        scheduled.set(false);
        if (closed) {
            return;
        }
        Map<String, ConfigDefinition> definitions = undelivered.getAndSet(null);
        try {
            if (definitions != null) {
                listener.update(definitions);
            } else {
                listener.recheck();
            }
        } catch (RuntimeException e) {
            LOG.error("Could not apply the configurations of {}", pid, e);
        }
    }

    void close() {
        closed = true;
        synchronized (this) {
            listener.close();
        }
    }
}
