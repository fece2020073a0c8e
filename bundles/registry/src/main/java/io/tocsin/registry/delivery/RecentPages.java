package io.tocsin.registry.delivery;

import io.tocsin.internal.log.LoggedEvent;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * The latest rounds, whose events may wait in memory. As subscriptions share those events, one bound serves for all
 * of them, however many are stalled. Only the dispatcher's thread uses it.
 */
final class RecentPages {
    private static final int BYTES_PER_EVENT = 200;
    private static final int BYTES_PER_MATCH = 8;
    private static final int BYTES_PER_STEP = 160;

    private record Held(long round, long weight, List<SubscriptionBacklog> backlogs) {}

    private final long capacity;
    private final Deque<Held> held = new ArrayDeque<>();
    private long weight;

    RecentPages(long capacity) {
        this.capacity = capacity;
    }

    /** Takes in a round, and spills the oldest ones that no longer fit. */
    void add(DispatchPage round, long matches) {
        long added = matches * BYTES_PER_MATCH + (long) round.taps.size() * BYTES_PER_STEP;
        for (LoggedEvent event : round.page.events()) {
            added += event.entry().xml().length + BYTES_PER_EVENT;
        }
        List<SubscriptionBacklog> backlogs = new ArrayList<>(round.taps.size());
        round.taps.forEach(tap -> backlogs.add(tap.backlog()));
        held.add(new Held(round.number, added, backlogs));
        weight += added;
        // The newest page stays even if it is too large, so that its subscribers need not each read it again.
        while (weight > capacity && held.size() > 1) {
            Held oldest = held.removeFirst();
            weight -= oldest.weight();
            oldest.backlogs().forEach(backlog -> backlog.spill(oldest.round()));
        }
    }
}
