package io.tocsin.registry.delivery;

import io.tocsin.internal.log.LoggedEvent;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * Bounds the memory of the recently dispatched pages, whose events wait in backlogs. Subscriptions share those events,
 * so one bound serves for all of them, however many are stalled. Only the dispatcher's thread uses it.
 */
final class RecentPages {
    private static final int BYTES_PER_EVENT = 200;
    private static final int BYTES_PER_MATCH = 8;
    private static final int BYTES_PER_ITEM = 160;

    private record Entry(long pageNumber, long bytes, List<SubscriptionBacklog> backlogs) {}

    private final long capacity;
    private final Deque<Entry> entries = new ArrayDeque<>();
    private long bytes;

    RecentPages(long capacity) {
        this.capacity = capacity;
    }

    /** Adds a page, and evicts the oldest ones that no longer fit. */
    void add(DispatchPage dispatchPage, long matches) {
        long added = matches * BYTES_PER_MATCH + (long) dispatchPage.subscriptions.size() * BYTES_PER_ITEM;
        for (LoggedEvent event : dispatchPage.page.events()) {
            added += event.entry().xml().length + BYTES_PER_EVENT;
        }
        List<SubscriptionBacklog> backlogs = new ArrayList<>(dispatchPage.subscriptions.size());
        dispatchPage.subscriptions.forEach(route -> backlogs.add(route.backlog()));
        entries.add(new Entry(dispatchPage.number, added, backlogs));
        bytes += added;
        // The newest page stays even if it is too large, so that its subscribers need not each read it again.
        while (bytes > capacity && entries.size() > 1) {
            Entry oldest = entries.removeFirst();
            bytes -= oldest.bytes();
            oldest.backlogs().forEach(backlog -> backlog.evict(oldest.pageNumber()));
        }
    }
}
