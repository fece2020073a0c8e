package io.tocsin.southbound.resume;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The account of one stream of one device, over all its subscriptions: each event is stored once, and each gap that
 * replay cannot fill is announced. It lives on in its {@link #checkpoint}.
 */
public final class ResumeTracker {
    /** How much of a replay is held back, at most, while it is unclear which of its events are new. */
    public static final int HOLD_BYTES = 64 << 10;

    static final String LOG_CREATED = "the device has started its replay log anew";
    static final String LOG_AGED = "the device's replay log has overflowed";

    /** Covers a start that is exclusive (RFC 8639), one cut to a second, and a small correction of a clock. */
    static final Duration MARGIN = Duration.ofSeconds(2);

    /** How long an event may have been on its way, as when a lagging log held it up. */
    private static final Duration DELAY = Duration.ofMinutes(10);

    private static final Duration WRONG_TIME_ZONE = Duration.ofDays(1);

    /** What goes into the log, in this order, together with the checkpoint that stands afterwards. */
    public interface Sink {
        void store(Arrival event);

        void missed(Instant from, String reason);

        void repeated(long count);
    }

    /** A replay to ask for next, since the last one showed where it should have started. */
    private record SecondTry(Instant start, @Nullable Instant floor) {}

    private final Sink sink;
    private final Duration backfill;
    private final int holdBytes;
    private @Nullable Checkpoint bookmark;
    private @Nullable Replay replay;
    private @Nullable SecondTry secondTry;
    private @Nullable Instant floor;
    private @Nullable Instant lostSince;
    private @Nullable Duration markerLead;
    private boolean live;
    private boolean checkpointIsLost;
    private boolean asksAgain;
    private boolean announced;
    private boolean changed;

    /**
     * Takes up where a checkpoint left off.
     *
     * @param backfill how much history to fetch if there is no checkpoint
     */
    public ResumeTracker(Optional<String> checkpoint, Duration backfill, int holdBytes, Sink sink) {
        this.sink = sink;
        this.backfill = backfill;
        this.holdBytes = holdBytes;
        this.bookmark = checkpoint.flatMap(Checkpoint::parse).orElse(null);
        this.checkpointIsLost = checkpoint.isPresent() && bookmark == null;
    }

    /** The start times to ask for, each next one if the device takes the last for its future. Empty: go live. */
    public List<Instant> starts(ReplayLogInfo log, Instant now) {
        if (log.absent() || (bookmark == null && (backfill.isZero() || checkpointIsLost))) {
            return List.of();
        }
        Checkpoint mark = bookmark != null ? bookmark : new Checkpoint(now.minus(backfill), now);
        Instant start = secondTry != null ? secondTry.start() : mark.point().minus(mark.disorder());
        Instant created = log.created();
        if (created != null && mark.isOfAnotherLog(log)) {
            start = earlier(start, created);
        }
        return Stream.of(start.minus(MARGIN), earlier(start, mark.heard()).minus(WRONG_TIME_ZONE), Instant.EPOCH)
                .map(time -> time.isBefore(Instant.EPOCH) ? Instant.EPOCH : time.truncatedTo(ChronoUnit.SECONDS))
                .distinct()
                .toList();
    }

    /** A subscription with replay has begun. */
    public void replaying(Request request) {
        boolean first = bookmark == null;
        Checkpoint mark = begin(request.sent().minus(backfill), request.sent(), request.log());
        // History that a device no longer has at first contact was never ours to miss.
        announced |= first;
        if (secondTry != null && secondTry.floor() != null && !request.clockIsBehind()) {
            floor = secondTry.floor();
            if (request.log().hasAgedSince(floor) || mark.isOfAnotherLog(request.log())) {
                announce(LOG_AGED);
            }
            resumed(request.log());
        } else if (mark.trail().isEmpty()) {
            replay = new ReplayAfterTime(this, mark, request, first);
        } else {
            replay = new ReplayAfterEvent(this, mark, request);
        }
    }

    /** A subscription without replay has begun, for the reason given if there was something to resume. */
    public void live(Instant sent, ReplayLogInfo log, String whyNoReplay) {
        boolean first = bookmark == null;
        begin(sent, sent, log);
        live = true;
        if (checkpointIsLost) {
            checkpointIsLost = false;
            sink.missed(Instant.EPOCH, "the stored resume point cannot be read");
        } else if (!first) {
            announce(whyNoReplay);
        }
        resumed(log);
    }

    public void offer(Arrival event) {
        if (asksAgain || (floor != null && isBelow(event, floor))) {
            return;
        }
        floor = null;
        if (replay != null) {
            replay.offer(event);
        } else {
            keep(event);
        }
    }

    /** Stores an event that has no known place in the device's log, and so must not move the resume point. */
    public void keepAside(Arrival event) {
        if (bookmark != null) {
            bookmark.note(event);
            changed = true;
        }
        sink.store(event);
    }

    /** The device says that its replay is over. */
    public void marker(Instant deviceTime, Instant now) {
        if (floor != null && deviceTime.plusSeconds(1).isBefore(floor)) {
            floor = null;
        }
        if (replay != null && !asksAgain) {
            replay.marker(deviceTime, now);
        }
        markerLead = Duration.between(now, deviceTime);
        if (bookmark != null) {
            bookmark.checked();
            changed = true;
        }
    }

    /** When {@link #tick} is due; {@link Instant#MAX} for never. */
    public Instant deadline() {
        return replay != null ? replay.deadline() : Instant.MAX;
    }

    public void tick(Instant now) {
        if (replay != null) {
            replay.tick(now);
        }
    }

    /** Whether this subscription is of no use, and another should be made at once. */
    public boolean asksAgain() {
        return asksAgain;
    }

    /** The subscription is over. What was held back is dropped: the next replay brings it again. */
    public void interrupted() {
        if (!asksAgain) {
            secondTry = null;
            announced = false;
        }
        asksAgain = false;
        replay = null;
        floor = null;
    }

    /** The checkpoint to store, if it has changed since the last call. */
    public Optional<String> checkpoint() {
        Optional<String> text = changed && bookmark != null ? Optional.of(bookmark.toText()) : Optional.empty();
        changed = false;
        return text;
    }

    int holdBytes() {
        return holdBytes;
    }

    void keep(Arrival event) {
        sink.store(event);
        if (bookmark != null) {
            live = live || isOfThisMoment(event);
            bookmark.advance(event, live, live || markerLead != null);
            changed = true;
        }
    }

    void repeated(long count) {
        sink.repeated(count);
    }

    /** One outage gets one announcement, however many signs of loss there are. */
    void announce(String reason) {
        if (!announced && lostSince != null) {
            announced = true;
            sink.missed(lostSince, reason);
        }
    }

    void resumed(ReplayLogInfo log) {
        if (bookmark != null) {
            bookmark.resumed(log);
            changed = true;
        }
    }

    boolean mayAskAgain() {
        return secondTry == null;
    }

    /** Asks again from a time of our clock, now that the device's has been seen. */
    void askAgain(Instant ourTime, Instant deviceNow, Instant ourNow) {
        secondTry =
                new SecondTry(ourTime.plus(Duration.between(ourNow, deviceNow)).minus(DELAY), null);
        asksAgain = true;
    }

    void askAgainForAllFrom(Instant deviceTime) {
        secondTry = new SecondTry(deviceTime, deviceTime);
        asksAgain = true;
    }

    static boolean isBelow(Arrival event, Instant floor) {
        Instant stated = event.time();
        return stated != null && isBelow(stated, floor);
    }

    /** A time in whole seconds stands for any instant of its second. */
    static boolean isBelow(Instant stated, Instant floor) {
        return stated.isBefore(
                stated.get(ChronoField.NANO_OF_SECOND) == 0 ? floor.truncatedTo(ChronoUnit.SECONDS) : floor);
    }

    /** The marker alone does not show that a replay is over, since it may come early. */
    private boolean isOfThisMoment(Arrival event) {
        Instant stated = event.time();
        return markerLead != null
                && (stated == null
                        || Duration.between(event.received().plus(markerLead), stated)
                                        .abs()
                                        .compareTo(MARGIN)
                                <= 0);
    }

    private Checkpoint begin(Instant since, Instant now, ReplayLogInfo log) {
        markerLead = null;
        live = false;
        replay = null;
        floor = null;
        if (bookmark == null) {
            bookmark = new Checkpoint(since, now);
            bookmark.resumed(log);
            changed = true;
        }
        lostSince = earlier(bookmark.point(), bookmark.heard());
        return bookmark;
    }

    static Instant earlier(Instant one, Instant other) {
        return one.isBefore(other) ? one : other;
    }
}
