package io.tocsin.southbound.resume;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Follows one stream of one device over all its subscriptions, so that each event is stored once and each gap is
 * announced. It does no I/O, is used by one thread at a time, and lives on in its {@link #checkpoint}.
 *
 * <pre>
 * state       entered when                    an event is                      the floor
 * IDLE        no subscription stands          stored                           stands still
 * REPLAYING   a start time is accepted        stored, unless the log holds it  stands still, or is lowered
 * LIVE        the replay is over, or none is  stored                           follows the events
 *             possible and a gap is announced
 * </pre>
 *
 * <p>{@link RepeatDetector} tells what the log holds, {@link ReplayProgress} when a replay is over, and
 * {@link ReplayEvidence} whether it was whole. {@link Replay} acts on their answers.
 */
public final class ResumeTracker {
    /** How long after a replay events are still looked up, in case the replay only seemed to be over. */
    private static final Duration STRAGGLER_TIME = Duration.ofMinutes(1);

    /** After so many replays could not be compared with the log, live events matter more than the replay. */
    private static final int MAX_FAILED_LOOKUPS = 10;

    private enum State {
        IDLE,
        REPLAYING,
        LIVE
    }

    /**
     * A replay that was asked for.
     *
     * @param sent when, by our clock
     * @param first whether the stream has never been subscribed to before
     * @param backfill how much history is wanted from before it is owed
     * @param retries how many replays in a row have started too late
     * @param expectsMarker whether the device has marked the end of an earlier replay
     */
    record Request(
            Instant sent, ReplayLogInfo log, boolean first, Duration backfill, int retries, boolean expectsMarker) {}

    private final ResumeLog log;
    private final Duration backfill;

    /** What waits while the log is looked up, in order. Reading pauses meanwhile, so it is one read at most. */
    private final Deque<Runnable> waiting = new ArrayDeque<>();

    private Runnable afterLookups = () -> {};
    private State state = State.IDLE;
    private @Nullable Checkpoint checkpoint;
    private @Nullable Replay replay;
    private @Nullable RepeatDetector repeats;
    private Instant liveSince = Instant.MIN;
    private @Nullable Exception lookupFailure;
    private boolean lookingUp;
    private boolean checkpointUnreadable;
    private boolean backfilling;
    private boolean lastBroughtOnlyLiveEvents;
    private boolean changed;
    private boolean sendsMarkers;
    private int retries;
    private int failedLookups;

    /**
     * Takes up where a checkpoint left off.
     *
     * @param backfill how much history to fetch if there is no checkpoint
     */
    public ResumeTracker(Optional<String> stored, Duration backfill, ResumeLog log) {
        this.log = log;
        this.backfill = backfill;
        this.checkpoint = stored.flatMap(CheckpointFormat::parse).orElse(null);
        this.checkpointUnreadable = stored.isPresent() && checkpoint == null;
    }

    /** Returns the start times to try, each next one if the device refuses the last as its future. None means live. */
    public List<Instant> startTimes(ReplayLogInfo replayLog, Instant now) {
        if (replayLog.unsupported()
                || failedLookups >= MAX_FAILED_LOOKUPS
                || (checkpoint == null && (backfill.isZero() || checkpointUnreadable))) {
            return List.of();
        }
        Instant floor = checkpoint != null ? checkpoint.floor : Checkpoint.floorFor(now.minus(backfill));
        Instant created = replayLog.created();
        Instant createdBefore = checkpoint != null ? checkpoint.logCreated : null;
        if (created != null
                && createdBefore != null
                && created.isBefore(createdBefore)
                && !created.equals(ReplayLogInfo.EMPTY)) {
            // A new log that is older than the last one belongs to a clock that went back.
            floor = Checkpoint.earlier(floor, Checkpoint.floorFor(created));
        }
        // A clock that is set to local time and calls it UTC is the usual cause of a refusal.
        Instant earlier = Checkpoint.floorFor(Checkpoint.earlier(floor, now).minus(Checkpoint.MAX_ZONE_OFFSET));
        return Stream.of(floor, earlier, Instant.EPOCH).distinct().toList();
    }

    /** A subscription with a start time has begun. */
    public void replaying(Instant start, Instant sent, ReplayLogInfo replayLog) {
        inOrder(() -> {
            backfilling |= checkpoint == null;
            Checkpoint current = begin(sent, replayLog);
            current.lowerFloor(start);
            Request request = new Request(
                    sent, replayLog, backfilling, backfilling ? backfill : Duration.ZERO, retries, sendsMarkers);
            repeats = new RepeatDetector(current);
            replay = new Replay(current, request, repeats, log, this::store);
            state = State.REPLAYING;
        });
    }

    /** A subscription without replay has begun, for the reason given. */
    public void live(Instant sent, ReplayLogInfo replayLog, String whyNoReplay) {
        inOrder(() -> {
            if (checkpointUnreadable) {
                checkpointUnreadable = false;
                log.announceGap(Instant.EPOCH, "the stored resume point cannot be read");
            } else if (checkpoint != null) {
                log.announceGap(
                        checkpoint.gapStart(),
                        failedLookups >= MAX_FAILED_LOOKUPS
                                ? "the log could not be read to compare a replay with"
                                : whyNoReplay);
            }
            begin(sent, replayLog).restartFrom(sent, null, null, replayLog);
            goLive(sent);
        });
    }

    /** Takes an event, or a message that cannot be read. */
    public void event(Arrival event) {
        if (lookingUp) {
            waiting.add(() -> take(event));
        } else {
            take(event);
        }
    }

    /** Takes the device's word that its replay is over. */
    public void marker(Arrival marker) {
        inOrder(() -> {
            sendsMarkers = true;
            if (isJudging() && replay != null) {
                replay.marker(marker);
                followOutcome(marker.received());
            }
        });
    }

    /** Sets what to call when events that waited for a lookup have been dealt with, which may move the deadline. */
    public void afterLookups(Runnable listener) {
        afterLookups = listener;
    }

    /** Returns when {@link #tick} is due, or {@link Instant#MAX} for never. */
    public Instant deadline() {
        return isJudging() && replay != null ? replay.deadline() : Instant.MAX;
    }

    public void tick(Instant now) {
        if (isJudging() && replay != null) {
            replay.tick(now);
            followOutcome(now);
        }
    }

    /** Whether this subscription started too late, so that it should be ended and another made at once. */
    public boolean needsRetry() {
        return replay != null && replay.outcome() == Replay.Outcome.RETRY;
    }

    /** Returns why the log could not be read. The subscription has to end, and the next replay brings its events. */
    public Optional<Exception> lookupFailure() {
        return Optional.ofNullable(lookupFailure);
    }

    /** The subscription has ended. What it has brought is stored all the same. */
    public void ended() {
        inOrder(() -> {
            boolean onlyLive = replay != null && replay.broughtOnlyLiveEvents();
            if (replay != null) {
                // A device that ignores the start time, on a link that keeps failing, would otherwise never be judged.
                if (onlyLive && lastBroughtOnlyLiveEvents) {
                    replay.announceAnyGap();
                }
                replay.stopHolding();
            }
            lastBroughtOnlyLiveEvents = state == State.IDLE ? lastBroughtOnlyLiveEvents : onlyLive;
            backfilling &= needsRetry();
            retries = needsRetry() ? retries + 1 : 0;
            replay = null;
            repeats = null;
            lookupFailure = null;
            state = State.IDLE;
        });
    }

    /** Runs an action once all that was given so far has been dealt with, which is at once unless a lookup runs. */
    public void inOrder(Runnable action) {
        if (lookingUp) {
            waiting.add(action);
        } else {
            action.run();
        }
    }

    /** Returns the checkpoint to store, if it has changed since the last call. */
    public Optional<String> checkpoint() {
        Optional<String> text =
                changed && checkpoint != null ? Optional.of(CheckpointFormat.format(checkpoint)) : Optional.empty();
        changed = false;
        return text;
    }

    /** Whether all that has come is dealt with, and the subscription is of use. */
    private boolean isJudging() {
        return !lookingUp && lookupFailure == null && !needsRetry();
    }

    private Checkpoint begin(Instant sent, ReplayLogInfo replayLog) {
        if (replay != null) {
            replay.stopHolding();
        }
        repeats = null;
        if (checkpoint == null) {
            checkpoint = new Checkpoint(sent);
            checkpoint.logCreated = replayLog.created();
        }
        changed = true;
        return checkpoint;
    }

    private void take(Arrival event) {
        if (lookupFailure != null) {
            return;
        }
        boolean accepted = log.accepts(event);
        RepeatDetector detector = accepted ? detectorFor(event) : null;
        ResumeLog.Lookup lookup = detector != null ? detector.lookupFor(event) : null;
        if (lookup != null) {
            if (replay != null) {
                replay.stopHolding();
            }
            lookingUp = true;
            waiting.addFirst(() -> take(event));
            log.lookUp(lookup, this::lookupSucceeded, this::lookupFailed);
            return;
        }
        boolean repeat = detector != null && detector.isRepeat(event);
        if (repeat) {
            log.countRepeat();
        }
        if (replay != null && !needsRetry()) {
            replay.event(event, accepted && !repeat, repeat);
            followOutcome(event.received());
        } else if (!repeat) {
            takeOutsideReplay(event, accepted);
        }
    }

    private void takeOutsideReplay(Arrival event, boolean accepted) {
        if (accepted) {
            store(event);
        }
        // A message that was garbled on its way may not be in the device's log, so a replay need not hold it.
        if (state == State.LIVE && checkpoint != null && !event.isMalformed()) {
            checkpoint.advance(event);
            changed = true;
        }
    }

    /** Returns what can tell whether an event is a repeat, or null if it cannot be one. */
    private @Nullable RepeatDetector detectorFor(Arrival event) {
        if (state == State.LIVE && event.received().isAfter(liveSince.plus(STRAGGLER_TIME))) {
            repeats = null;
            if (checkpoint != null && event.time() != null) {
                checkpoint.assumedZone = null;
            }
        }
        boolean ambiguous =
                event.time() == null && repeats != null && event.key().isAmbiguous();
        return state == State.LIVE && ambiguous ? null : repeats;
    }

    private void lookupSucceeded(Instant now) {
        if (replay != null) {
            replay.readingResumed(now);
        }
        lookupEnded();
    }

    private void lookupFailed(Exception cause) {
        lookupFailure = cause;
        failedLookups++;
        lookupEnded();
    }

    private void lookupEnded() {
        lookingUp = false;
        while (!lookingUp && !waiting.isEmpty()) {
            waiting.remove().run();
        }
        if (!lookingUp) {
            afterLookups.run();
        }
    }

    private void followOutcome(Instant now) {
        if (replay != null && replay.outcome() != Replay.Outcome.RUNNING) {
            changed = true;
            if (replay.outcome() == Replay.Outcome.COMPLETE) {
                goLive(now);
            }
        }
    }

    private void goLive(Instant now) {
        state = State.LIVE;
        replay = null;
        liveSince = now;
        failedLookups = 0;
        backfilling = false;
    }

    private void store(Arrival event) {
        log.store(event);
        Instant time = event.time();
        if (checkpoint != null && time != null) {
            checkpoint.counts.add(time);
        }
        changed = true;
    }
}
