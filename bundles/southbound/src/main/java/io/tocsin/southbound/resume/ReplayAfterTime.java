package io.tocsin.southbound.resume;

import java.time.Duration;
import java.time.Instant;

/**
 * Resumes a stream that has had no event yet, or backfills one. The point is known by our clock alone; the marker shows
 * how far the device's is from it.
 */
final class ReplayAfterTime extends Replay {
    private final boolean isBackfill;
    private Duration clockOffset = Duration.ZERO;
    private boolean clockIsKnown;

    ReplayAfterTime(ResumeTracker ledger, Checkpoint bookmark, Request request, boolean isBackfill) {
        super(ledger, bookmark, request);
        this.isBackfill = isBackfill;
    }

    @Override
    protected void examine(Arrival event) {
        if (clockIsKnown && !ResumeTracker.isBelow(event, floor())) {
            settle();
        }
    }

    /** A long replay is read to its marker and asked for again, unless its start need not be exact. */
    @Override
    protected boolean mayEvict(Arrival oldest) {
        return clockIsKnown || request.clockIsBehind() || !isBackfill;
    }

    @Override
    protected void marked(Instant deviceTime, Instant now) {

        // The marker took some time to come, so this errs towards an earlier floor, which loses nothing.
        clockOffset = Duration.between(now, deviceTime);
        clockIsKnown = true;
        if (hasEvicted() || !held.stream().allMatch(event -> ResumeTracker.isBelow(event, floor()))) {
            settle();
        } else {
            announceAnyGap();
        }
    }

    @Override
    protected void quiet(boolean waitedLongest) {
        if (clockIsKnown || hasEvicted() || !held.isEmpty()) {
            settle();
        } else {
            announceAnyGap();
        }
    }

    @Override
    protected void decide() {
        announceAnyGap();
        releaseFrom(floor());
    }

    @Override
    protected boolean isRepeat(Arrival event) {
        return false;
    }

    /** Without the device's clock, some history is better than a loss. */
    private Instant floor() {
        return clockIsKnown ? bookmark.point().plus(clockOffset) : request.start();
    }

    private void announceAnyGap() {
        ReplayLogInfo log = request.log();
        Instant began = bookmark.heard().plus(clockOffset);

        if (bookmark.isOfAnotherLog(log) || (!bookmark.knowsItsLog() && log.createdAfter(began.plusSeconds(1)))) {
            ledger.announce(ResumeTracker.LOG_CREATED);
        } else if (log.hasAgedSince(clockIsKnown ? began : request.start())) {
            ledger.announce(ResumeTracker.LOG_AGED);
        }
    }
}
