package io.tocsin.registry.scope;

import io.tocsin.api.Position;
import io.tocsin.internal.alarm.AlarmEntries;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.log.LogPage;
import io.tocsin.internal.log.LoggedEvent;
import java.util.List;

/**
 * A change of an alarm as subscribers see it: the bare notification, with the alarm's source. It keeps the event that
 * raised the alarm to itself, for the access rules. {@link AlarmEntries} describes the stored form.
 */
public final class AlarmChangeEvent implements LoggedEvent {
    /** The source of an {@code events-missed} that the log has put among the changes. */
    private static final String OWN_SOURCE = "tocsin";

    private final LoggedEvent stored;
    private final LogEntry entry;
    private final FilterEngine filters;

    private AlarmChangeEvent(LoggedEvent stored, FilterEngine filters) {
        this.stored = stored;
        this.filters = filters;
        LogEntry whole = stored.entry();
        entry = new LogEntry(
                AlarmEntries.notificationOf(whole), whole.type(), whole.eventTime(), whole.receivedTime(), "", false);
    }

    /** Replaces the stored changes in a page that was just read from the log. */
    public static LogPage unpack(LogPage page, FilterEngine filters) {
        for (LoggedEvent event : page.events()) {
            if (isStoredChange(event)) {
                List<LoggedEvent> events = page.events().stream()
                        .map(each -> isStoredChange(each) ? new AlarmChangeEvent(each, filters) : each)
                        .toList();
                return new LogPage(page.gap(), events, page.end(), page.done());
            }
        }
        return page;
    }

    private static boolean isStoredChange(LoggedEvent event) {
        return event.source().equals(AlarmEntries.CHANGES_SOURCE);
    }

    boolean isVisibleTo(UserAccess access) {
        return isGapNotice() || access.seesAlarm(source(), AlarmEntries.raisingEventOf(stored.entry()), filters);
    }

    private boolean isGapNotice() {
        return stored.entry().feed().isEmpty();
    }

    @Override
    public String source() {
        return isGapNotice() ? OWN_SOURCE : stored.entry().feed();
    }

    @Override
    public LogEntry entry() {
        return entry;
    }

    @Override
    public Position position() {
        return stored.position();
    }
}
