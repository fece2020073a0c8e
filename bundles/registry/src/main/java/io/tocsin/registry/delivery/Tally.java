package io.tocsin.registry.delivery;

import io.tocsin.internal.filter.Candidate;
import io.tocsin.internal.filter.Verdict;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.registry.scope.Scope;
import org.jspecify.annotations.Nullable;

/** Counts the events that enter one stream. */
public final class Tally {
    private volatile long published;
    private long counted;
    private long joined;
    private @Nullable Scope scope;
    private final Route route = this::count;

    /** As of the last page that was matched. */
    public long events() {
        return published;
    }

    void place(Routes routes, Scope newScope) {
        scope = newScope;
        routes.put(route, newScope.sources(), newScope.filter());
    }

    void remove(Routes routes) {
        routes.remove(route);
    }

    void publish() {
        published = counted;
    }

    private void count(Round round, LoggedEvent event, Candidate content, Verdict verdict) {
        if (verdict == Verdict.PASS && scope != null && scope.spans(event)) {
            if (joined != round.number) {
                joined = round.number;
                counted = published;
                round.tallies.add(this);
            }
            counted++;
        }
    }
}
