package io.tocsin.northbound.subscription;

import io.tocsin.api.Registration;
import io.tocsin.northbound.flow.SessionExecutor;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A timer that can be set again, for one session's mailbox. */
final class ResettableTimer implements Registration {
    private final SessionExecutor mailbox;
    private final Runnable task;
    private @Nullable Registration pending;

    ResettableTimer(SessionExecutor mailbox, Runnable task) {
        this.mailbox = mailbox;
        this.task = task;
    }

    /** Replaces any earlier setting. */
    void set(Duration delay) {
        close();
        pending = mailbox.later(delay, task);
    }

    @Override
    public void close() {
        if (pending != null) {
            pending.close();
            pending = null;
        }
    }
}
