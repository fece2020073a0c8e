package io.tocsin.southbound.resume;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One replay, from the subscription until its outcome is known. It passes every new event on. While there is no evidence
 * yet that the replay is whole, it holds the first ones back for a moment, so that a gap can be announced ahead of them.
 */
final class Replay {
    private static final Duration MAX_HOLD = Duration.ofMillis(1500);
    private static final int MAX_HELD_BYTES = 64 << 10;

    /** How long a device may be silent, or send only live events, before its replay is judged by what has come. */
    private static final Duration MAX_SILENCE = Duration.ofSeconds(10);

    /** How often in a row a replay is asked for again before a gap is announced instead. */
    private static final int MAX_RETRIES = 3;

    /** How much earlier each retry starts for a device whose clock cannot be read. */
    private static final List<Duration> BLIND_STEPS = List.of(Duration.ofMinutes(10), Duration.ofDays(1));

    /** How a replay stands. */
    enum Outcome {
        RUNNING,
        /** It is over and any gap is announced. The floor has moved. */
        COMPLETE,
        /** It started too late. The floor has been lowered, and another replay should be asked for at once. */
        RETRY
    }

    private final Checkpoint checkpoint;
    private final ResumeLog log;
    private final Consumer<Arrival> store;
    private final ResumeTracker.Request request;
    private final ReplayProgress progress;
    private final ReplayEvidence evidence;
    private final RepeatDetector repeats;
    private final List<Arrival> held = new ArrayList<>();
    private Outcome outcome = Outcome.RUNNING;
    private long heldBytes;
    private boolean holding = true;

    /** One replay gets one announcement at most, however many signs of loss there are. */
    private boolean announced;

    /** Whether a repeat, a marker or an old event has shown that the device heeds the start time. */
    private boolean seenReplaying;

    /** What the clock reads if the event after the last pause was live. It counts only if no replay follows that event. */
    private @Nullable Duration suspectedOffset;

    private boolean silenceJudged;
    private @Nullable Arrival latest;

    Replay(
            Checkpoint checkpoint,
            ResumeTracker.Request request,
            RepeatDetector repeats,
            ResumeLog log,
            Consumer<Arrival> store) {
        this.checkpoint = checkpoint;
        this.request = request;
        this.repeats = repeats;
        this.log = log;
        this.store = store;
        this.progress = new ReplayProgress(request.sent(), checkpoint.clockOffset, request.expectsMarker());
        this.evidence = new ReplayEvidence(checkpoint, request.log(), request.sent());
        // History that a device no longer has at first contact was never owed.
        announced = request.first();
        evidence.knownGap().ifPresent(this::announce);
    }

    Outcome outcome() {
        return outcome;
    }

    /** Takes an event, of which the caller has found out whether it is to be stored and whether it is a repeat. */
    void event(Arrival event, boolean isNew, boolean repeat) {
        evidence.event(event, repeat);
        Instant time = event.time();
        Instant latestTime = latest != null ? latest.time() : null;
        if (!event.isMalformed() && (latestTime == null || (time != null && !time.isBefore(latestTime)))) {
            latest = event;
        }
        silenceJudged = false;
        if (repeat && !progress.isMarked() && event.key().isAmbiguous()) {
            // It may have been a new event with the same content, which an earlier announcement does not cover.
            announced = request.first();
        }
        if (isNew) {
            held.add(event);
            heldBytes += event.size();
        }
        followProgress(event, repeat);
        if (!holding || announced || heldBytes > MAX_HELD_BYTES || evidence.reachesBack(progress)) {
            stopHolding();
        }
    }

    void marker(Arrival marker) {
        Instant time = checkpoint.clockAt(marker);
        progress.marker(marker.received(), time);
        silenceJudged = false;
        seenReplaying = true;
        // The marker was stamped after the request was sent, so the clock can be no further ahead than this.
        if (time != null && startedLate(Duration.between(request.sent(), time).plusSeconds(1))) {
            retryIfStartedLate(progress.offset());
        } else if (evidence.reachesBack(progress)) {
            stopHolding();
        }
    }

    /** Whether events have come, and none of them looked replayed. */
    boolean broughtOnlyLiveEvents() {
        return latest != null && !seenReplaying;
    }

    /** Announces a gap unless what has come so far shows that the replay is whole. */
    void announceAnyGap() {
        evidence.gapAtEnd(progress, repeats).ifPresent(this::announce);
    }

    /** Notes that Tocsin has not been reading until now. */
    void readingResumed(Instant now) {
        progress.heardAt(now);
    }

    /** Returns when {@link #tick} is due. */
    Instant deadline() {
        return Checkpoint.earlier(holdDeadline(), silenceDeadline());
    }

    void tick(Instant now) {
        if (!now.isBefore(silenceDeadline())) {
            silenceJudged = true;
            if (progress.isMarkerLast()) {
                finish();
            } else if (request.retries() == 0 && !progress.isMarked() && startedLate(suspectedOffset)) {
                retryIfStartedLate(suspectedOffset);
            } else {
                // The replay may only have paused, so the floor stays until live events show that it is over.
                announceAnyGap();
            }
        } else if (!now.isBefore(holdDeadline())) {
            if (progress.isMarkerLast()) {
                finish();
            }
            stopHolding();
        }
    }

    /** Stores what is held back, and all later events at once. */
    void stopHolding() {
        holding &= held.isEmpty();
        held.forEach(store);
        held.clear();
        heldBytes = 0;
    }

    private void followProgress(Arrival event, boolean repeat) {
        Instant clock = checkpoint.clockAt(event);
        seenReplaying |= repeat || (clock != null && progress.isFromBeforeSubscription(clock));
        if (!seenReplaying && event.received().isAfter(request.sent().plus(MAX_SILENCE))) {
            announceAnyGap();
        }
        suspectedOffset = repeat ? null : suspectedOffset;
        switch (progress.event(event.received(), clock, repeat)) {
            case STEADY -> finish();
            case LIVE -> {
                // A clock that seems to be behind may only be the time that the event spent behind the replay.
                if (!repeat && !startedLate(progress.offset())) {
                    finish();
                }
            }
            case PERHAPS_LIVE ->
                suspectedOffset = repeat || clock == null ? null : Duration.between(event.received(), clock);
            case NONE -> {}
        }
    }

    private Instant holdDeadline() {
        return held.isEmpty() ? Instant.MAX : held.get(0).received().plus(MAX_HOLD);
    }

    private Instant silenceDeadline() {
        // A marker with nothing before it may be an early one, of a replay that has yet to start.
        boolean ended = progress.isMarkerLast() && (latest != null || announced || evidence.reachesBack(progress));
        return silenceJudged ? Instant.MAX : progress.lastHeard().plus(ended ? ReplayProgress.QUIET : MAX_SILENCE);
    }

    private void finish() {
        retryIfStartedLate(progress.offset());
        if (outcome == Outcome.RUNNING && !announced && evidence.mayHaveStartedLate(progress)) {
            // The floor tells which steps have been tried, so cuts and restarts cannot put the verdict off for ever.
            BLIND_STEPS.stream()
                    .map(checkpoint.wholeUntil::minus)
                    .filter(start -> start.isBefore(checkpoint.floor))
                    .findFirst()
                    .ifPresent(this::retryFrom);
        }
        if (outcome == Outcome.RUNNING) {
            announceAnyGap();
            stopHolding();
            checkpoint.restartFrom(
                    request.sent(), latest != null ? latest.key() : null, progress.offset(), request.log());
            outcome = Outcome.COMPLETE;
        }
    }

    /** Whether a clock that is so far ahead of ours would have stamped events of the outage before the floor. */
    private boolean startedLate(@Nullable Duration offset) {
        return offset != null
                && checkpoint.floor.isAfter(Instant.EPOCH)
                && owedFrom(offset).isBefore(checkpoint.floor);
    }

    private void retryIfStartedLate(@Nullable Duration offset) {
        if (offset == null || !startedLate(offset)) {
            return;
        }
        if (request.retries() < MAX_RETRIES) {
            retryFrom(owedFrom(offset).minus(Duration.between(request.sent(), progress.lastHeard())));
        } else {
            announce("the device's clock keeps going back");
        }
    }

    private Instant owedFrom(Duration offset) {
        Instant owed = checkpoint.wholeUntilByDevice(offset).minus(request.backfill());
        // A time without a zone shows that the clock went back, but not what it reads in UTC.
        boolean unsure = checkpoint.assumedZone != null && progress.isBehindExpectation(offset);
        return unsure ? owed.minus(Checkpoint.MAX_ZONE_OFFSET) : owed;
    }

    private void retryFrom(Instant time) {
        stopHolding();
        checkpoint.lowerFloor(Checkpoint.floorFor(time));
        outcome = Outcome.RETRY;
    }

    private void announce(String reason) {
        if (!announced) {
            announced = true;
            log.announceGap(checkpoint.gapStart(), reason);
        }
    }
}
