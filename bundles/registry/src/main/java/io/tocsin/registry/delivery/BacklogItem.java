package io.tocsin.registry.delivery;

import io.tocsin.api.Position;
import io.tocsin.internal.log.LogGap;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.registry.scope.EventSelector;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Represents one part of what a subscription has yet to receive. */
sealed interface BacklogItem {
    /**
     * A range that has to be read from the log.
     *
     * @param from the earliest event time that is wanted
     * @param since when its first event arrived, as near as is known
     * @param replay whether it was stored before the subscription began
     */
    record Stored(Position after, Position until, Instant from, Instant since, boolean replay) implements BacklogItem {
        Stored startingAfter(Position position) {
            return new Stored(position, until, from, since, replay);
        }

        Stored endingAt(Position position) {
            return new Stored(after, position, from, since, replay);
        }
    }

    /**
     * The matches of one dispatched page, which are in memory and shared with other subscriptions.
     *
     * @param judgedBy the selector that passed them; null if they have yet to be judged
     */
    record Live(
            long pageNumber,
            Position after,
            Position until,
            Optional<LogGap> gap,
            List<LoggedEvent> events,
            @Nullable EventSelector judgedBy)
            implements BacklogItem {
        Instant since() {
            return events.isEmpty() ? gap.orElseThrow().to() : events.get(0).receivedTime();
        }

        /** Returns the same range of the log, without the events. */
        Stored onDisk() {
            return new Stored(after, until, Instant.MIN, since(), false);
        }
    }

    /** Marks a point in the backlog that the consumer is told of. */
    enum Marker implements BacklogItem {
        REPLAY_COMPLETE,
        COMPLETE
    }
}
