package io.tocsin.registry.delivery;

import io.tocsin.api.Position;
import io.tocsin.internal.access.LossNotice;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.log.LogGap;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.protocol.event.TocsinEvents;
import java.time.Instant;

/** An {@code events-missed} for one subscriber. It is in no log, and no filter holds it back. */
record GapNotice(String source, LogEntry entry, Position position) implements LoggedEvent, LossNotice {
    private static final String OWN_SOURCE = "tocsin";

    /** Its position is the one before the gap, so whoever resumes there is told again rather than not at all. */
    static GapNotice of(LogGap gap, Position before, Instant now) {
        String reason = switch (gap.cause()) {
            case RETENTION -> "retention removed events before this subscriber had read them";
            case DAMAGE -> "a damaged part of the log could not be read";
        };
        return new GapNotice(OWN_SOURCE, TocsinEvents.eventsMissed(now, gap.from(), gap.to(), reason), before);
    }

    static GapNotice insteadOf(LoggedEvent undecided, Instant now) {
        Instant time = undecided.eventTime();
        String reason = "a filter could not decide on an event within its limit of work";
        return new GapNotice(
                undecided.source(), TocsinEvents.eventsMissed(now, time, time, reason), undecided.position());
    }
}
