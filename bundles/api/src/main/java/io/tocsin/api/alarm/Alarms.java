package io.tocsin.api.alarm;

import io.tocsin.api.Event;
import io.tocsin.api.Registration;
import java.time.Instant;
import java.util.List;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The service for reading the alarm table. It is thread-safe. Lists have the worst severity first, and within a severity
 * the latest change.
 *
 * <p>Just after a start, a method waits up to ten seconds for the table. If that is not enough it throws a {@link
 * io.tocsin.api.RefusedException}, so an empty list always means that there are no alarms.
 */
@ProviderType
public interface Alarms {
    /** The stream that has one {@code alarm-changed} for each raise, change of severity and clear. */
    String STREAM = "alarms";

    /** Returns the alarms that are active now. */
    List<Alarm> active();

    /** Returns the active alarms, followed by the cleared ones that the table still holds. */
    List<Alarm> all();

    /**
     * Returns {@link #all} as it stood at a time, under the present rules. It reads the log, and may take long.
     *
     * @throws io.tocsin.api.RefusedException if the log no longer reaches back to that time
     */
    List<Alarm> at(Instant time);

    /**
     * Returns the latest stored events that raised, repeated, acknowledged or cleared an alarm, oldest first. It reads
     * the log, and may take long. The list is empty if the table has no such alarm.
     *
     * @param limit how many to return at most, from 1 to 1,000
     */
    List<Event> events(String id, int limit);

    /**
     * Calls {@code listener}, which must not block, after anything in the table has changed. One call may stand for many
     * changes. To get each change once, subscribe to {@link #STREAM}.
     */
    Registration onChange(Runnable listener);
}
