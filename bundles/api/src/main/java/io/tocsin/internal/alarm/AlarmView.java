package io.tocsin.internal.alarm;

import io.tocsin.api.alarm.Alarm;
import io.tocsin.api.alarm.Alarms;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The alarm table as one user sees it. It has the alarms whose raising event passes the user's access rules. */
public interface AlarmView extends Alarms {
    /** Returns an active or cleared alarm. */
    Optional<Alarm> find(String id);

    /** Returns whether there is a table yet, so that no method has to wait for it. */
    boolean isLoaded();

    /** Counts the active alarms of every severity. It never waits, and is empty while the table is being loaded. */
    Optional<Map<Alarm.Severity, Long>> counts();

    /**
     * Stores an event that acknowledges an active alarm in the user's name.
     *
     * @return completes once the table shows it, or fails within 30 seconds with a {@code RefusedException}
     * @throws IllegalStateException if the user is no admin, which the caller has to check first
     * @throws java.util.NoSuchElementException with a message for the user, if no such alarm is active
     */
    CompletableFuture<Void> acknowledge(String id);

    /** Works like {@link #acknowledge}, but clears the alarm. Its next raising event makes it active again. */
    CompletableFuture<Void> clear(String id);
}
