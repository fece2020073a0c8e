package io.tocsin.registry.scope;

import io.tocsin.internal.alarm.AlarmEntries;
import io.tocsin.internal.filter.CompiledFilter;
import io.tocsin.internal.log.LoggedEvent;
import java.util.Optional;

/** The part of the log that a stream holds. */
public record StreamScope(SourceSet sources, Optional<CompiledFilter> filter, Content content) {
    /** The kinds of entries in the log. A stream holds only one of them. */
    public enum Content {
        EVENTS,
        TELEMETRY,
        ALARM_CHANGES
    }

    /** Returns whether the event belongs to the stream, without looking at the filter. */
    public boolean covers(LoggedEvent event) {
        return contentOf(event) == content
                && !event.entry().feed().equals(AlarmEntries.INTERNAL_FEED)
                && sources.contains(event.source());
    }

    private static Content contentOf(LoggedEvent event) {
        if (event instanceof AlarmChangeEvent) {
            return Content.ALARM_CHANGES;
        }
        return event.entry().telemetry() ? Content.TELEMETRY : Content.EVENTS;
    }
}
