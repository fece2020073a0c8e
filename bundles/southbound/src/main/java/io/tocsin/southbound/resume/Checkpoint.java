package io.tocsin.southbound.resume;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Where to resume one stream of one device. The log stores it atomically with the events, as {@link CheckpointFormat}
 * writes it. Its floor rises only through {@link #advance} and {@link #restartFrom}, and neither is called during a
 * replay.
 */
final class Checkpoint {
    /** A local time is less than this from UTC. */
    static final Duration MAX_ZONE_OFFSET = Duration.ofDays(1);

    /** Covers a start that is exclusive (RFC 8639), events that overtake each other, and a small clock correction. */
    private static final Duration MARGIN = Duration.ofSeconds(2);

    /** How long a live event is believed to have been on its way, at most. */
    private static final Duration MAX_DELAY = Duration.ofMinutes(10);

    private static final Duration MAX_DISORDER = Duration.ofDays(1);
    private static final Duration ZONE_STEP = Duration.ofMinutes(15);

    /** The device's time before which every event is stored or announced as missing. A replay is asked from here. */
    Instant floor;

    /** Our own time until which the stream is known to be whole. A gap is announced from here. */
    Instant wholeUntil;

    /** How far the device's clock is ahead of ours. It is taken as zero until it has been seen. */
    Duration clockOffset = Duration.ZERO;

    /** How far event times have lately jumped back, and so may have again during an outage. */
    Duration disorder = Duration.ZERO;

    /** The creation time of the device's replay log, as in {@link ReplayLogInfo}. */
    @Nullable
    Instant logCreated;

    /** The zone that the device's times seem to be in if they come without one, as its distance from UTC. */
    @Nullable
    Duration assumedZone;

    RecentCounts counts = new RecentCounts();

    /** The checksums of the last events, newest first, from a checkpoint of format 1 whose floor has not moved yet. */
    List<Integer> format1Checksums = List.of();

    private @Nullable EventKey lastKey;

    /** The last event stays unparsed until the checkpoint is written, which happens once for a whole batch. */
    private @Nullable Arrival lastEvent;

    private boolean clockSeen;

    /** Starts a stream that is owed from a time by our clock. */
    Checkpoint(Instant now) {
        wholeUntil = now;
        floor = floorFor(now);
    }

    /** Returns the floor that takes in all events from a device's time on. */
    static Instant floorFor(Instant time) {
        Instant floor = time.minus(MARGIN).truncatedTo(ChronoUnit.SECONDS);
        return floor.isBefore(Instant.EPOCH) ? Instant.EPOCH : floor;
    }

    static Instant earlier(Instant one, Instant other) {
        return one.isBefore(other) ? one : other;
    }

    /** Returns the event that the floor was last moved by. A replay that holds it reaches back far enough. */
    @Nullable
    EventKey lastEvent() {
        if (lastEvent != null) {
            lastKey = lastEvent.key();
            lastEvent = null;
        }
        return lastKey;
    }

    void setLastEvent(@Nullable EventKey key) {
        lastKey = key;
        lastEvent = null;
    }

    /**
     * Returns what the device's clock read at an event, or null if it does not say. A time without a zone is taken to be
     * in the zone that made the first such time nearly right. That is good enough to see the clock step.
     */
    @Nullable
    Instant clockAt(Arrival event) {
        Instant local = event.time() == null ? event.key().localTime() : null;
        if (local == null) {
            return event.time();
        }
        if (assumedZone == null) {
            double ahead = (double) Duration.between(event.received(), local).toSeconds();
            assumedZone = ZONE_STEP.multipliedBy(Math.round(ahead / (double) ZONE_STEP.toSeconds()));
        }
        return local.minus(assumedZone);
    }

    /** Returns the device's time until which the stream is whole, if its clock is so far ahead of ours. */
    Instant wholeUntilByDevice(Duration offset) {
        // A clock without a zone that seems to be ahead may only be on summer time.
        return assumedZone != null && !offset.isNegative() ? wholeUntil : wholeUntil.plus(offset);
    }

    /** Returns where a gap begins, by our clock. An event with no time does not tell how long it was on its way. */
    Instant gapStart() {
        EventKey last = lastEvent();
        return wholeUntil.minus(last != null && last.time() == null && assumedZone == null ? MAX_DELAY : MARGIN);
    }

    void lowerFloor(Instant to) {
        floor = earlier(floor, to);
    }

    /**
     * Notes that all before a subscription is settled: its replay is over, or it has none.
     *
     * @param subscribed when it was asked for, by our clock
     * @param latest the latest event that it has brought, if any
     * @param offset the device's clock as the subscription has shown it, if it has
     */
    void restartFrom(Instant subscribed, @Nullable EventKey latest, @Nullable Duration offset, ReplayLogInfo log) {
        wholeUntil = subscribed;
        clockSeen = offset != null;
        clockOffset = Objects.requireNonNullElse(offset, clockOffset);
        disorder = Duration.ofSeconds(disorder.toSeconds() / 2);
        logCreated = log.created();
        format1Checksums = List.of();
        setLastEvent(latest);
        moveFloor(latest != null ? latest.time() : null);
    }

    /** Moves past a live event, whether or not it is stored. */
    void advance(Arrival event) {
        Instant time = clockAt(event);
        Instant happened = event.received();
        if (time != null) {
            // An event's way here can only make the clock look further behind, so the highest reading is the best.
            Duration offset = Duration.between(event.received(), time);
            clockOffset = clockSeen && clockOffset.compareTo(offset) > 0 ? clockOffset : offset;
            clockSeen = true;
            Duration delay = clockOffset.minus(offset);
            happened = happened.minus(delay.compareTo(MAX_DELAY) < 0 ? delay : MAX_DELAY);
        }
        wholeUntil = happened.isAfter(wholeUntil) ? happened : earlier(wholeUntil, event.received());
        noteDisorder(event.time());
        lastEvent = event;
        moveFloor(event.time());
    }

    private void noteDisorder(@Nullable Instant time) {
        Instant before = lastEvent != null ? lastEvent.time() : lastKey != null ? lastKey.time() : null;
        if (time == null || before == null || before.getEpochSecond() - time.getEpochSecond() <= disorder.toSeconds()) {
            return;
        }
        Duration back = Duration.ofSeconds(before.getEpochSecond() - time.getEpochSecond());
        if (back.compareTo(MAX_DISORDER) <= 0) {
            disorder = back;
        } else {
            counts.forgetAfter(time);
        }
    }

    private void moveFloor(@Nullable Instant lastTime) {
        Instant byClock = wholeUntilByDevice(clockOffset);
        floor = floorFor(lastTime == null ? byClock : earlier(byClock, lastTime.minus(disorder)));
    }
}
