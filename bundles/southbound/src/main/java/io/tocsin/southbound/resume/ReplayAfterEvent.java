package io.tocsin.southbound.resume;

import java.time.Instant;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;

/**
 * Looks for the last event read. A log keeps its order and ages from its oldest end, so all before that event is old
 * and all after it is new, whatever their times say; and if it is not there, the log has lost what may have followed.
 */
final class ReplayAfterEvent extends Replay {
    private static final int NANOS_PER_MILLI = 1_000_000;

    private final Overlap overlap;
    private final Instant point;
    private final Instant latest;
    private final boolean anotherLog;
    private final List<Arrival> strays = new ArrayList<>();
    private long strayBytes;
    private long evicted;
    private boolean found;
    private boolean overlapped;
    private boolean nearlyFound;
    private boolean cameEmpty;
    private boolean pointIsShared;

    ReplayAfterEvent(ResumeTracker ledger, Checkpoint bookmark, Request request) {
        super(ledger, bookmark, request);
        overlap = new Overlap(bookmark.trail());
        point = bookmark.point();
        pointIsShared = bookmark.trail().run() > 1;
        latest = bookmark.latest();
        anotherLog = bookmark.isOfAnotherLog(request.log());
    }

    @Override
    protected void examine(Arrival event) {
        if (found) {
            return;
        }
        Overlap.Match match = overlap.next(event);
        pointIsShared |= point.equals(event.time());
        if (match != Overlap.Match.NONE) {
            dropHeld();
            overlapped = true;
            nearlyFound = match == Overlap.Match.LIKE_THE_END;
            found = match == Overlap.Match.END;
        }
        Instant marker = markerTime();
        if (match != Overlap.Match.NONE || (mayBeOld(event) && (marker == null || event.isBefore(marker)))) {
            extend(event.received());
        }
        if ((found && marker != null) || strayBytes > ledger.holdBytes()) {
            settle();
        }
    }

    @Override
    protected boolean mayEvict(Arrival oldest) {
        boolean endIsToCome = overlap.isShort() && !request.log().agedAfter(point.minusNanos(1));
        boolean may = !found && (!nearlyFound || endIsToCome) && mayBeOld(oldest);
        evicted += may ? 1 : 0;
        return may;
    }

    @Override
    protected void marked(Instant deviceTime, Instant now) {
        if (found) {
            settle();
        }
    }

    @Override
    protected void quiet(boolean waitedLongest) {
        boolean logIsLost = anotherLog || request.log().agedAfter(latest);
        boolean isOver = isMarkedAsOver() || waitedLongest || !held.stream().allMatch(this::mayBeOld);
        if (found || ((isOver || logIsLost) && (overlapped || hasEvicted() || !held.isEmpty()))) {
            settle();
        } else if (isOver || logIsLost) {
            cameEmpty = true;
            announceAnyGap();
        }
    }

    @Override
    protected void decide() {
        announceAnyGap();
        if (overlapped) {
            strays.forEach(ledger::keepAside);
            release();
        } else if (mayHaveLostItsPlace()) {
            releaseFrom(request.start());
        } else {
            // Nothing explains why the last event is absent. Perhaps a replay is spelt differently: go by time.
            releaseFrom(isFine(point) ? point.plusNanos(1) : point);
        }
    }

    @Override
    protected boolean isRepeat(Arrival event) {
        // What the replay could not hold is live, however much it looks like an event that was read.
        return !event.isBefore(request.start()) && overlap.isStraggler(event);
    }

    /** All that is held precedes an event that was read. What is later than any that was read is new all the same. */
    private void dropHeld() {
        long repeats = evicted;
        evicted = 0;
        while (!held.isEmpty()) {
            Arrival event = takeOldest();
            if (mayBeOld(event)) {
                repeats++;
            } else {
                strays.add(event);
                strayBytes += event.size();
            }
        }
        ledger.repeated(repeats);
    }

    private void announceAnyGap() {
        ReplayLogInfo log = request.log();
        boolean agedAtPoint = point.equals(log.aged());
        if (anotherLog && (!found || log.createdAfter(point.minusSeconds(1)))) {
            ledger.announce(ResumeTracker.LOG_CREATED);
        } else if (agedAtPoint ? pointIsShared || !isFine(point) : !found && log.agedAfter(point)) {
            ledger.announce(ResumeTracker.LOG_AGED);
        } else if (!found && !agedAtPoint) {
            ledger.announce("the device's replay does not reach back to the last event that it sent");
        }
    }

    private boolean mayHaveLostItsPlace() {
        Instant marker = markerTime();
        return anotherLog
                || cameEmpty
                || request.clockIsBehind()
                || request.log().agedAfter(point.minusNanos(1))
                || (marker != null && marker.isBefore(point.truncatedTo(ChronoUnit.SECONDS)));
    }

    private boolean mayBeOld(Arrival event) {
        Instant stated = event.time();
        return stated == null || !stated.isAfter(latest);
    }

    /** Whether a time is so fine that no second event can be expected to have it. */
    private static boolean isFine(Instant time) {
        return time.get(ChronoField.NANO_OF_SECOND) % NANOS_PER_MILLI != 0;
    }
}
