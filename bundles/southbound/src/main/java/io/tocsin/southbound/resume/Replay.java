package io.tocsin.southbound.resume;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * The start of a replay, held back until it is clear which of its events are new and whether a gap precedes them. The
 * end-of-replay marker is evidence and no more: devices send it early, twice or never.
 */
abstract sealed class Replay permits ReplayAfterEvent, ReplayAfterTime {
    /** How long a device may pause in a replay before it is taken to have finished. */
    static final Duration QUIET = Duration.ofSeconds(2);

    /** Longer than default keepalives take to tell a cut cable from a pause. */
    private static final Duration LONGEST_HOLD = Duration.ofMinutes(3);

    protected final ResumeTracker ledger;
    protected final Checkpoint bookmark;
    protected final Request request;
    protected final Deque<Arrival> held = new ArrayDeque<>();

    private final Instant lastHeard;
    private @Nullable Instant marker;
    private @Nullable Instant latestEvicted;
    private @Nullable Instant deadline;
    private @Nullable Instant limit;
    private long heldBytes;
    private boolean settled;
    private boolean markerIsLast;

    Replay(ResumeTracker ledger, Checkpoint bookmark, Request request) {
        this.ledger = ledger;
        this.bookmark = bookmark;
        this.request = request;
        this.lastHeard = bookmark.heard();
        this.deadline = request.sent().plus(QUIET);
    }

    /** Looks at the event that was just put last in {@link #held}. */
    protected abstract void examine(Arrival event);

    /** Whether the oldest held event may give way. If not, the replay is settled as it stands. */
    protected abstract boolean mayEvict(Arrival oldest);

    /** The marker has come for the first time, and shows the device's clock. */
    protected abstract void marked(Instant deviceTime, Instant now);

    /** The device has been quiet. */
    protected abstract void quiet(boolean waitedLongest);

    /** Decides about all that is held. */
    protected abstract void decide();

    /** Whether an event that came after the decision was read already. */
    protected abstract boolean isRepeat(Arrival event);

    final void offer(Arrival event) {
        if (settled) {
            pass(event);
            return;
        }
        markerIsLast &= follows(event);
        held.add(event);
        heldBytes += event.size();
        if (deadline == null || deadline.equals(limit)) {
            extend(event.received());
        }
        examine(event);
        while (!settled && heldBytes > ledger.holdBytes()) {
            makeRoom(event.received());
        }
    }

    final void marker(Instant deviceTime, Instant now) {
        markerIsLast = true;
        if (marker != null) {
            extend(now);
            return;
        }
        marker = deviceTime;
        // The marker may be cut to a second.
        Duration leadAtMost = Duration.between(request.sent(), deviceTime.plusSeconds(1));
        if (bookmark.hasPassedAStep(leadAtMost.plus(ResumeTracker.MARGIN))) {
            ledger.announce("the device's clock has stepped back, which may have kept events out of its replay");
        }
        if (lastHeard.plus(leadAtMost).isBefore(request.start())
                && request.start().isAfter(Instant.EPOCH)) {
            if (!settled && ledger.mayAskAgain()) {
                settled = true;
                ledger.askAgain(bookmark.trail().isEmpty() ? bookmark.point() : lastHeard, deviceTime, now);
                return;
            }
            ledger.announce("the device's clock is behind the time that its replay was asked to start at");
        }
        if (!settled) {
            extend(now);
            marked(deviceTime, now);
        }
    }

    final Instant deadline() {
        return settled || deadline == null ? Instant.MAX : deadline;
    }

    final void tick(Instant now) {
        if (!now.isBefore(deadline())) {
            deadline = limit != null && now.isBefore(limit) ? limit : null;
            quiet(limit != null && !now.isBefore(limit));
        }
    }

    protected final @Nullable Instant markerTime() {
        return marker;
    }

    /** Whether a marker has come, and after it only live events. */
    protected final boolean isMarkedAsOver() {
        return markerIsLast;
    }

    /** Gives the device more time, since it is still replaying. */
    protected final void extend(Instant now) {
        if (limit == null && !held.isEmpty()) {
            limit = now.plus(LONGEST_HOLD);
        }
        Instant next = now.plus(QUIET);
        deadline = limit != null && next.isAfter(limit) ? limit : next;
    }

    protected final Arrival takeOldest() {
        Arrival oldest = held.remove();
        heldBytes -= oldest.size();
        return oldest;
    }

    protected final boolean hasEvicted() {
        return latestEvicted != null;
    }

    protected final void settle() {
        settled = true;
        decide();
    }

    /** Stores all that is held. */
    protected final void release() {
        ledger.resumed(request.log());
        while (!held.isEmpty()) {
            pass(takeOldest());
        }
    }

    /** Stores what is held from the first event at {@code floor} or later, or asks again if such a one gave way. */
    protected final void releaseFrom(Instant floor) {
        if (latestEvicted != null && !latestEvicted.isBefore(floor.truncatedTo(ChronoUnit.SECONDS))) {
            ledger.askAgainForAllFrom(floor);
            return;
        }
        while (!held.isEmpty() && ResumeTracker.isBelow(held.element(), floor)) {
            takeOldest();
        }
        release();
    }

    /** Whether an event may have happened since the marker. */
    private boolean follows(Arrival event) {
        return marker != null
                && !event.isBefore(marker.plusNanos(1))
                && event.isBefore(marker.plus(Duration.between(request.sent(), event.received()))
                        .plusSeconds(1));
    }

    private void makeRoom(Instant now) {
        if (!mayEvict(held.element())) {
            settle();
            return;
        }
        Instant stated = takeOldest().time();
        Instant time = stated != null ? stated : Instant.MAX;
        latestEvicted = latestEvicted == null || time.isAfter(latestEvicted) ? time : latestEvicted;
        extend(now);
    }

    private void pass(Arrival event) {
        if (isRepeat(event)) {
            ledger.repeated(1);
        } else {
            ledger.keep(event);
        }
    }
}
