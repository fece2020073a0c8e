package io.tocsin.southbound.resume;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Watches one replay for the two things that no single message can be trusted to tell: that it is over, and what the
 * device's clock reads. The end-of-replay marker may come early, more than once or never, and an event's time says
 * nothing about the clock unless the event is live.
 */
final class ReplayProgress {
    /** How long nothing must follow a marker for it to count as the end. */
    static final Duration QUIET = Duration.ofSeconds(2);

    /** Events are live once they have come as fast as their times advance for this long. A replay runs faster. */
    private static final Duration STEADY = Duration.ofSeconds(5);

    /** Applies instead to events with no readable time, which show no pace, and while a marker is still expected. */
    private static final Duration STEADY_IN_DOUBT = Duration.ofMinutes(1);

    /** Two readings of a clock agree if they are this close, since times may come in whole seconds. */
    private static final Duration TOLERANCE = Duration.ofMillis(1500);

    /** What an event shows about the replay. */
    enum Sign {
        NONE,
        /** It came after a pause, so it may be live, but its time is not what the clock was thought to read. */
        PERHAPS_LIVE,
        /** It is live, though it may have waited behind the replay for a long time. */
        LIVE,
        /** Events have been live for a while, so their times show the clock well. */
        STEADY
    }

    private final Instant subscribed;
    private final Duration expectedOffset;
    private final boolean expectsMarker;
    private Instant lastHeard;
    private @Nullable Instant markerTime;
    private boolean marked;
    private boolean markerIsLast;
    private @Nullable Duration offset;
    private Instant runStart = Instant.MAX;
    private Duration runOffset = Duration.ZERO;

    ReplayProgress(Instant subscribed, Duration expectedOffset, boolean expectsMarker) {
        this.expectsMarker = expectsMarker;
        this.subscribed = subscribed;
        this.expectedOffset = expectedOffset;
        this.lastHeard = subscribed;
    }

    /** Takes a marker with the device's time in it, if that can be read. */
    void marker(Instant received, @Nullable Instant time) {
        marked = true;
        markerIsLast = true;
        heardAt(received);
        if (time != null) {
            markerTime = markerTime == null ? time : markerTime;
            // Netopeer2 stamps its marker when the subscription begins, however long the replay then takes.
            boolean asExpected = agree(Duration.between(subscribed, time), expectedOffset);
            observe(Duration.between(received, time));
            if (asExpected) {
                observe(min(expectedOffset, Duration.between(subscribed, time)));
            }
        }
    }

    /** Takes an event with the device's time in it, if that can be read. */
    Sign event(Instant received, @Nullable Instant time, boolean repeat) {
        runStart = repeat ? Instant.MAX : runStart;
        boolean afterPause = Duration.between(lastHeard, received).compareTo(QUIET) >= 0;
        heardAt(received);
        boolean steady = continuesRun(received, time);
        if (time == null) {
            return steady ? Sign.STEADY : Sign.NONE;
        }
        Duration reading = Duration.between(received, time);
        boolean live = markerTime != null
                ? happenedSince(markerTime, time, received)
                : afterPause && agree(reading, expectedOffset);
        // An older event after the marker shows that the marker came early.
        markerIsLast &= markerTime == null || live || time.equals(markerTime);
        if (steady || live) {
            observe(reading);
            // If the clock has gone back, a replayed event from before the step can look like one of this moment.
            boolean clockWentBack = offset != null && isBehindExpectation(offset);
            return steady ? Sign.STEADY : clockWentBack ? Sign.NONE : Sign.LIVE;
        }
        return afterPause && !marked ? Sign.PERHAPS_LIVE : Sign.NONE;
    }

    /** Notes a time before which the device was not silent, or Tocsin was not reading. */
    void heardAt(Instant now) {
        lastHeard = now.isAfter(lastHeard) ? now : lastHeard;
    }

    /** Whether the device has sent a marker, which shows that it does replay. */
    boolean isMarked() {
        return marked;
    }

    /** Whether nothing has come since the marker that belongs to the replay. */
    boolean isMarkerLast() {
        return markerIsLast;
    }

    Instant lastHeard() {
        return lastHeard;
    }

    /** Returns how far the device's clock is ahead of ours at least, or null if it has not shown. */
    @Nullable
    Duration offset() {
        return offset;
    }

    /** Whether a device's time is clearly before the subscription, if its clock has not changed. */
    boolean isFromBeforeSubscription(Instant time) {
        return isBehindExpectation(Duration.between(subscribed, time));
    }

    /** Whether a reading of the device's clock is lower than it was before the outage. */
    boolean isBehindExpectation(Duration reading) {
        return reading.plus(TOLERANCE).compareTo(expectedOffset) < 0;
    }

    private boolean happenedSince(Instant marker, Instant time, Instant received) {
        Instant latestPossible =
                marker.plus(Duration.between(subscribed, received)).plusSeconds(1);
        return time.isAfter(marker) && !time.isAfter(latestPossible);
    }

    private boolean continuesRun(Instant received, @Nullable Instant time) {
        Duration reading = time == null ? Duration.ZERO : Duration.between(received, time);
        if (runStart.equals(Instant.MAX) || !agree(reading, runOffset)) {
            runStart = received;
            runOffset = reading;
        }
        return Duration.between(runStart, received)
                        .compareTo(
                                markerIsLast || (time != null && (marked || !expectsMarker)) ? STEADY : STEADY_IN_DOUBT)
                >= 0;
    }

    private void observe(Duration reading) {
        offset = offset == null || reading.compareTo(offset) > 0 ? reading : offset;
    }

    private static boolean agree(Duration one, Duration other) {
        return one.minus(other).abs().compareTo(TOLERANCE) <= 0;
    }

    private static Duration min(Duration one, Duration other) {
        return one.compareTo(other) < 0 ? one : other;
    }
}
