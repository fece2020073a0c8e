package io.tocsin.southbound.resume;

import io.tocsin.internal.text.Texts;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoField;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether one replay is whole. A replay counts as whole only with evidence: it holds the last event from before
 * the outage or, where there can be no such event, discovery says that the device's log is old enough.
 */
final class ReplayEvidence {
    private static final String LOG_CREATED = "the device has started its replay log anew";
    private static final String LOG_AGED = "the device's replay log has overflowed";
    private static final int NANOS_PER_MILLI = 1_000_000;

    private final Checkpoint checkpoint;
    private final ReplayLogInfo log;
    private final Instant subscribed;
    private final @Nullable EventKey last;
    private final @Nullable Instant lastTime;
    private @Nullable EventKey lastAsReplayed;
    private Instant earliest = Instant.MAX;
    private Instant earliestRepeat = Instant.MAX;

    ReplayEvidence(Checkpoint checkpoint, ReplayLogInfo log, Instant subscribed) {
        this.checkpoint = checkpoint;
        this.log = log;
        this.subscribed = subscribed;
        this.last = checkpoint.lastEvent();
        this.lastTime = last != null ? last.time() : null;
    }

    void event(Arrival event, boolean repeat) {
        Instant time = event.time();
        if (time != null) {
            earliest = Checkpoint.earlier(earliest, time);
            earliestRepeat = repeat ? Checkpoint.earlier(earliestRepeat, time) : earliestRepeat;
        }
        if (lastAsReplayed == null && last != null && Objects.equals(time, lastTime)) {
            boolean same = checkpoint.format1Checksums.isEmpty()
                    ? event.key().hash() == last.hash()
                    : event.checksum() == checkpoint.format1Checksums.get(0);
            lastAsReplayed = same ? event.key() : null;
        } else if (lastAsReplayed == null && last != null && lastTime == null) {
            EventKey withoutZone = event.keyWithoutZone();
            lastAsReplayed = withoutZone != null && withoutZone.hash() == last.hash() ? withoutZone : null;
        }
    }

    /** Returns why the replay cannot be whole, if discovery has shown that before it begins. */
    Optional<String> knownGap() {
        if (!log.partsWithoutReplay().isEmpty()) {
            return Optional.of(
                    "the device does not replay " + Texts.quote(String.join(", ", log.partsWithoutReplay())));
        }
        Instant aged = log.aged();
        if (aged == null || lastAgedOut()) {
            return Optional.empty();
        }
        Instant owedFrom = lastTime != null
                ? lastTime
                : Checkpoint.floorFor(checkpoint.wholeUntilByDevice(checkpoint.clockOffset));
        return aged.isBefore(owedFrom) ? Optional.empty() : Optional.of(LOG_AGED);
    }

    /** Whether what has come so far shows that the replay reaches back far enough. */
    boolean reachesBack(ReplayProgress progress) {
        if (last == null || (lastAgedOut() && lastAsReplayed == null)) {
            return isSameLog() && hasReplayed(progress);
        }
        Duration offset = progress.offset();
        if (offset != null && progress.isBehindExpectation(offset) && isAnotherLog()) {
            // A new log whose clock passes the same time again can hold an equal event that is not the last one.
            return false;
        }
        // Without a marker, an ambiguous event may just as well be a new one with the same content.
        return lastAsReplayed != null && (progress.isMarked() || !lastAsReplayed.isAmbiguous());
    }

    /** Whether the replay was asked for by our clock, so that an earlier start may bring what this one lacks. */
    boolean mayHaveStartedLate(ReplayProgress progress) {
        return last != null && lastTime == null && lastAsReplayed == null && progress.isMarked();
    }

    /** Returns why the replay is not whole, once it is over. */
    Optional<String> gapAtEnd(ReplayProgress progress, RepeatDetector repeats) {
        if (!reachesBack(progress)) {
            return Optional.of(whyNoEvidence());
        }
        // One log ages from its oldest end. A later event that is missing shows several logs, or a part with none.
        if (lastTime != null
                && earliestRepeat.isBefore(lastTime)
                && repeats.isAnyMissingBetween(earliestRepeat, lastTime)) {
            return Optional.of("the device's replay leaves out events that it had sent before");
        }
        return repeats.doubt();
    }

    private String whyNoEvidence() {
        if (isAnotherLog()) {
            return LOG_CREATED;
        }
        return last == null
                ? "the device does not show that its replay reaches back to the start of the outage"
                : "the device's replay does not reach back to the last event that it sent";
    }

    /** Whether the log has aged up to the last event, whose time is so fine that no later event can share it. */
    private boolean lastAgedOut() {
        return lastTime != null
                && lastTime.equals(log.aged())
                && lastTime.get(ChronoField.NANO_OF_SECOND) % NANOS_PER_MILLI != 0;
    }

    private boolean isAnotherLog() {
        return log.created() != null && checkpoint.logCreated != null && !isSameLog();
    }

    private boolean isSameLog() {
        Instant created = log.created();
        Instant before = checkpoint.logCreated;
        if (created == null) {
            return false;
        }
        return before == null
                ? !created.isAfter(checkpoint.floor)
                : before.equals(created) || before.equals(ReplayLogInfo.EMPTY);
    }

    /** Some devices accept a start time and ignore it, and the start is only as good as our idea of the clock. */
    private boolean hasReplayed(ReplayProgress progress) {
        Duration offset = progress.offset();
        if (offset != null && progress.isMarked() && checkpoint.assumedZone == null) {
            return true;
        }
        Instant began = subscribed.plus(offset != null ? offset : checkpoint.clockOffset);
        return earliest.isBefore(began.minusSeconds(1));
    }
}
