package io.tocsin.southbound.resume;

import io.tocsin.internal.log.LogEntry;
import io.tocsin.protocol.event.EventFingerprint;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Tells which events of one replay the log holds already, by content and counting copies, so the order of the replay
 * does not matter. It reads the log lazily: before an event is judged, the stored events around its time are loaded.
 * The loaded range only grows, and no part is read twice, so what this replay stores is never taken for an older copy.
 */
final class RepeatDetector {
    /** How far the first lookup reaches to either side of an event. Each later one at least doubles the range. */
    private static final Duration FIRST_REACH = Duration.ofHours(1);

    private static final long NO_TIME = Long.MIN_VALUE;

    private final FingerprintTable stored = new FingerprintTable();

    /** Events with no time at all that arrived before the replay's start. A device with a fast clock replays them too. */
    private final FingerprintTable olderAmbiguous = new FingerprintTable();

    private final Instant start;
    private final Instant startByOurClock;
    private final Instant lastTime;
    private final long lastHash;
    private final boolean hadNoZone;
    private final List<Integer> format1Checksums;

    /** For each second that the checkpoint counted, how many events are neither in the log nor replayed so far. */
    private final Map<Long, Long> notInLog;

    private final Set<Long> secondsStoodInFor = new HashSet<>();
    private boolean logHasAged;
    private boolean standInOverrun;
    private boolean lastEventReplayed;
    private long earliestOlderMatch = Long.MAX_VALUE;

    /** The range of event times that is loaded. */
    private Instant loadedFrom = Instant.MAX;

    private Instant loadedTo = Instant.MIN;
    private Instant latestStored = Instant.MIN;

    /** Events without a readable time are stored under their arrival, and are loaded from this arrival on. */
    private Instant untimedLoadedFrom = Instant.MAX;

    /** Starts on a replay that was asked from the checkpoint's floor. */
    RepeatDetector(Checkpoint checkpoint) {
        start = checkpoint.floor;
        startByOurClock = start.minus(checkpoint.clockOffset);
        EventKey last = checkpoint.lastEvent();
        Instant time = last != null ? last.time() : null;
        lastTime = time != null ? time : Instant.MIN;
        lastHash = last != null ? last.hash() : 0;
        hadNoZone = checkpoint.assumedZone != null;
        notInLog = checkpoint.counts.copy();
        format1Checksums = new ArrayList<>(checkpoint.format1Checksums);
    }

    /** Returns the lookup that must have run before an event can be judged, or null if none is needed. */
    ResumeLog.@Nullable Lookup lookupFor(Arrival event) {
        Instant time = event.time();
        EventKey untimed = time == null ? event.key() : earlierKey(event);
        if (untimed != null) {
            Instant from = Checkpoint.earlier(
                            Objects.requireNonNullElse(untimed.localTime(), Instant.MAX), startByOurClock)
                    .minus(event.isMalformed() ? Duration.ZERO : Checkpoint.MAX_ZONE_OFFSET);
            if (from.isBefore(untimedLoadedFrom)) {
                // Reaching further than this event needs spares a lookup for each one that is a little older.
                return history -> loadUntimed(history, event.isMalformed() ? from : from.minus(FIRST_REACH));
            }
        }
        if (time == null) {
            return null;
        }
        return time.isBefore(loadedFrom) || time.isAfter(loadedTo) ? history -> loadAround(history, time) : null;
    }

    /** Whether an event that passes the filter was stored before. Each stored copy answers for one replayed copy. */
    boolean isRepeat(Arrival event) {
        Instant time = event.time();
        boolean inLog = (time == null || !time.isAfter(latestStored)) && removeStoredCopy(event.key());
        EventKey earlierKey = inLog ? null : earlierKey(event);
        inLog |= earlierKey != null && removeStoredCopy(earlierKey);
        boolean inFormat1 = !format1Checksums.isEmpty() && format1Checksums.remove((Integer) event.checksum());
        return inLog || (inFormat1 && (logHasAged || time == null)) || (time != null && checkpointStandsInFor(time));
    }

    /** Whether a stored event between two times, the first of them excluded, has not been replayed. */
    boolean isAnyMissingBetween(Instant after, Instant until) {
        return stored.anyRemains(millis -> millis > after.toEpochMilli() && millis <= until.toEpochMilli());
    }

    /** Returns why an event that was taken as a repeat may have been a new one, once the replay is over. */
    Optional<String> doubt() {
        if (standInOverrun || secondsStoodInFor.stream().anyMatch(second -> notInLog.getOrDefault(second, 0L) > 0)) {
            return Optional.of(
                    "the replay differs from what was stored, and retention has removed the events to compare");
        }
        return earliestOlderMatch != Long.MAX_VALUE && olderAmbiguous.anyRemains(millis -> millis >= earliestOlderMatch)
                ? Optional.of("events without a readable time cannot be told from earlier ones with the same content")
                : Optional.empty();
    }

    /** Returns the other key that an event may be stored under, if {@code timezone} has been set only lately. */
    private @Nullable EventKey earlierKey(Arrival event) {
        return hadNoZone ? event.keyWithoutZone() : null;
    }

    private boolean removeStoredCopy(EventKey key) {
        if (stored.remove(key.hash()).isPresent()) {
            lastEventReplayed |= key.hash() == lastHash;
            return true;
        }
        // A replay that came to the last event without an older one does not reach those, so an equal event is new.
        if (!key.isAmbiguous() || (lastEventReplayed && earliestOlderMatch == Long.MAX_VALUE)) {
            return false;
        }
        OptionalLong older = olderAmbiguous.remove(key.hash());
        earliestOlderMatch = Math.min(earliestOlderMatch, older.orElse(Long.MAX_VALUE));
        return older.isPresent();
    }

    private boolean checkpointStandsInFor(Instant time) {
        if (!logHasAged || time.isAfter(lastTime)) {
            return false;
        }
        long second = time.getEpochSecond();
        if (notInLog.getOrDefault(second, 0L) <= 0) {
            standInOverrun |= secondsStoodInFor.contains(second);
            return false;
        }
        notInLog.merge(second, -1L, Long::sum);
        secondsStoodInFor.add(second);
        return true;
    }

    private void loadAround(ResumeLog.History history, Instant time) throws IOException {
        boolean first = loadedFrom.isAfter(loadedTo);
        Duration reach = first ? FIRST_REACH : FIRST_REACH.plus(Duration.between(loadedFrom, loadedTo));
        // Whole seconds are loaded, since the checkpoint counts by them.
        Instant from = time.minus(reach).truncatedTo(ChronoUnit.SECONDS);
        // A device that keeps to the start time sends nothing from before it.
        from = from.isBefore(start) && !time.isBefore(start) ? start : from;
        Instant to = time.plus(reach).truncatedTo(ChronoUnit.SECONDS).minusNanos(1);
        if (first) {
            loadTimed(history, from, to);
            loadedFrom = from;
            loadedTo = to;
        } else if (time.isBefore(loadedFrom)) {
            loadTimed(history, from, loadedFrom.minusNanos(1));
            loadedFrom = from;
        } else {
            loadTimed(history, loadedTo.plusNanos(1), to);
            loadedTo = to;
        }
    }

    private void loadTimed(ResumeLog.History history, Instant from, Instant to) throws IOException {
        history.read(from, to, entry -> {
            EventKey key = keyOf(entry);
            Instant time = key.time();
            if (time != null) {
                stored.add(key.hash(), time.toEpochMilli());
                latestStored = time.isAfter(latestStored) ? time : latestStored;
                notInLog.computeIfPresent(time.getEpochSecond(), (second, count) -> count - 1);
            }
        });
        logHasAged = history.hasAged();
    }

    private void loadUntimed(ResumeLog.History history, Instant from) throws IOException {
        history.read(from, untimedLoadedFrom.minusNanos(1), entry -> {
            if (entry.eventTime().equals(entry.receivedTime())) {
                EventKey key = keyOf(entry);
                if (key.isAmbiguous() && entry.receivedTime().isBefore(startByOurClock)) {
                    olderAmbiguous.add(key.hash(), entry.receivedTime().toEpochMilli());
                } else if (key.time() == null) {
                    stored.add(key.hash(), NO_TIME);
                }
            }
        });
        untimedLoadedFrom = from;
    }

    /** Returns the key that a stored entry had when it arrived. An entry of no feed is a rejected message. */
    private static EventKey keyOf(LogEntry entry) {
        EventFingerprint fingerprint = EventFingerprint.of(entry.xml());
        boolean untimed = entry.feed().isEmpty()
                || (fingerprint.deviceTime().isPresent() && entry.eventTime().equals(entry.receivedTime()));
        return EventKey.of(untimed ? null : entry.eventTime(), fingerprint);
    }
}
