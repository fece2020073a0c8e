package io.tocsin.registry.delivery;

import io.tocsin.internal.access.SubscriptionProgress;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Holds what one subscription has yet to receive, in this order: the replay, a range of the log that it fell behind on,
 * and its matches in the latest pages. Only the last part holds events, and {@link RecentPages} bounds it. It is
 * thread-safe.
 */
final class SubscriptionBacklog {
    private BacklogItem.@Nullable Stored replay;
    private boolean replayOpen;
    private BacklogItem.@Nullable Stored behind;
    private final Deque<BacklogItem.Live> live = new ArrayDeque<>(2);
    private boolean complete;
    private boolean discarded;

    SubscriptionBacklog(Optional<BacklogItem.Stored> replay) {
        this.replay = replay.orElse(null);
        this.replayOpen = replay.isPresent();
    }

    synchronized void add(BacklogItem.Live item) {
        if (!discarded) {
            live.add(item);
        }
    }

    /** Releases the events of all pages up to this one. They will be read from the log instead. */
    synchronized void evict(long pageNumber) {
        while (!live.isEmpty() && live.getFirst().pageNumber() <= pageNumber) {
            BacklogItem.Live oldest = live.removeFirst();
            behind = behind == null ? oldest.onDisk() : behind.endingAt(oldest.until());
        }
    }

    synchronized void complete() {
        complete = true;
    }

    synchronized boolean isComplete() {
        return complete;
    }

    synchronized void discard() {
        discarded = true;
        live.clear();
    }

    /** Removes and returns the next item, or null if there is none. */
    synchronized @Nullable BacklogItem take() {
        BacklogItem next;
        if (replay != null) {
            next = replay;
            replay = null;
        } else if (replayOpen) {
            next = BacklogItem.Marker.REPLAY_COMPLETE;
            replayOpen = false;
        } else if (behind != null) {
            next = behind;
            behind = null;
        } else {
            next = live.isEmpty() && complete ? BacklogItem.Marker.COMPLETE : live.poll();
        }
        return next;
    }

    synchronized boolean isEmpty() {
        return !replayOpen && behind == null && live.isEmpty() && !complete;
    }

    synchronized SubscriptionProgress.State state() {
        if (replayOpen) {
            return SubscriptionProgress.State.REPLAYING;
        }
        return behind == null ? SubscriptionProgress.State.LIVE : SubscriptionProgress.State.BEHIND;
    }

    /** Returns when the oldest event that waits here arrived. */
    synchronized Optional<Instant> since() {
        return Optional.ofNullable(replay != null ? replay : behind)
                .map(BacklogItem.Stored::since)
                .or(() -> Optional.ofNullable(live.peek()).map(BacklogItem.Live::since));
    }
}
