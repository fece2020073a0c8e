package io.tocsin.registry.delivery;

import io.tocsin.api.Position;
import io.tocsin.internal.log.Entry;
import io.tocsin.internal.log.Gap;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.protocol.event.OwnEvents;
import java.time.Instant;

/** An {@code events-missed} for one subscriber. It is in no log, and no filter holds it back. */
record Notice(String source, Entry entry, Position position) implements LoggedEvent {
    private static final String OWN_SOURCE = "tocsin";

    /** Its position is the one before the gap, so whoever resumes there is told again rather than not at all. */
    static Notice of(Gap gap, Position before, Instant now) {
        String reason = switch (gap.cause()) {
            case RETENTION -> "retention removed events before this subscriber had read them";
            case DAMAGE -> "a damaged part of the log could not be read";
        };
        return new Notice(OWN_SOURCE, OwnEvents.eventsMissed(now, gap.from(), gap.to(), reason), before);
    }

    static Notice insteadOf(LoggedEvent undecided, Instant now) {
        Instant time = undecided.eventTime();
        String reason = "a filter could not decide on an event within its limit of work";
        return new Notice(undecided.source(), OwnEvents.eventsMissed(now, time, time, reason), undecided.position());
    }
}
