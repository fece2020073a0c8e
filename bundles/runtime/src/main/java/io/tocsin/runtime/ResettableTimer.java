package io.tocsin.runtime;

import io.tocsin.api.Registration;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Runs one task on a {@link SerialExecutor} after a delay that can be set again. Set and cancel it only from tasks of
 * that executor. The task then never runs for a setting that has been replaced or cancelled.
 */
public final class ResettableTimer {
    private final SerialExecutor executor;
    private final Runnable task;
    private @Nullable Registration pending;

    ResettableTimer(SerialExecutor executor, Runnable task) {
        this.executor = executor;
        this.task = task;
    }

    /** Starts the delay, in place of any earlier one. */
    public void set(Duration delay) {
        cancel();
        pending = executor.schedule(delay, task);
    }

    public void cancel() {
        if (pending != null) {
            pending.close();
            pending = null;
        }
    }
}
