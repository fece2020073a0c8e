package io.tocsin.internal.access;

import io.tocsin.api.Event;
import io.tocsin.api.Position;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Narrows what a subscription reads from the log, so that a search need not read or parse what it cannot want. Live
 * events may bypass both predicates, so the consumer still has to test what it gets. Access rules apply as always.
 *
 * @param end where a replay ends, in place of the head; only for a request that is not live
 * @param sources the sources to read, which the log finds through its index
 * @param candidates asked about each event that is read, before any filter and on the consumer's own thread
 */
public record ReplayScope(Optional<Position> end, Predicate<String> sources, Predicate<Event> candidates) {
    public static final ReplayScope ALL = new ReplayScope(Optional.empty(), source -> true, event -> true);
}
