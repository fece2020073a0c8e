package io.tocsin.southbound.resume;

import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Optional;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * How far a device's stream has been read. Its text is the checkpoint that the log stores atomically with the events;
 * docs/reliability.md describes the fields.
 */
final class Checkpoint {
    private static final String VERSION = "1";
    private static final String NONE = "-";
    private static final String UNCHECKED = "?";
    private static final int FIELDS = 11;
    private static final int HEX_DIGITS = 8;
    private static final long MOST_DISORDER_SECONDS = Duration.ofDays(1).toSeconds();

    private final Trail trail;
    private Instant since;
    private Instant heard;
    private @Nullable Instant latest;
    private @Nullable Instant logCreated;
    private long disorderSeconds;

    /** How far the device's clock was ahead of ours when it was last seen. */
    private @Nullable Duration lead;

    /** Whether events were taken from a replay that has not shown the device's clock. */
    private boolean unchecked;

    /** Before the first event. Both times are by our clock. */
    Checkpoint(Instant since, Instant heard) {
        this(new Trail(), since, heard);
    }

    private Checkpoint(Trail trail, Instant since, Instant heard) {
        this.trail = trail;
        this.since = since;
        this.heard = heard;
    }

    /** Empty if the text is damaged, or of a later version. */
    static Optional<Checkpoint> parse(String text) {
        String[] fields = text.split(" ", -1);
        if (fields.length != FIELDS || !fields[0].equals(VERSION)) {
            return Optional.empty();
        }
        try {
            int[] fingerprints = new int[fields[10].length() / HEX_DIGITS];
            for (int i = 0; i < fingerprints.length; i++) {
                fingerprints[i] = HexFormat.fromHexDigits(fields[10], i * HEX_DIGITS, (i + 1) * HEX_DIGITS);
            }
            Trail trail = new Trail(fingerprints, optionalTime(fields[3]), Long.parseLong(fields[9]));
            Checkpoint read = new Checkpoint(trail, time(fields[1]), time(fields[2]));
            read.latest = optionalTime(fields[4]);
            read.logCreated = optionalTime(fields[5]);
            read.disorderSeconds = Long.parseLong(fields[6]);
            read.lead = fields[7].equals(NONE) ? null : Duration.ofMillis(Long.parseLong(fields[7]));
            read.unchecked = fields[8].equals(UNCHECKED);
            return Optional.of(read);
        } catch (IllegalArgumentException | DateTimeException damaged) {
            return Optional.empty();
        }
    }

    String toText() {
        StringBuilder fingerprints = new StringBuilder();
        for (int fingerprint : trail.fingerprints()) {
            fingerprints.append(HexFormat.of().toHexDigits(fingerprint));
        }
        return new StringJoiner(" ")
                .add(VERSION)
                .add(text(since))
                .add(text(heard))
                .add(text(trail.time()))
                .add(text(latest))
                .add(text(logCreated))
                .add(Long.toString(disorderSeconds))
                .add(lead == null ? NONE : Long.toString(lead.toMillis()))
                .add(unchecked ? UNCHECKED : NONE)
                .add(Long.toString(trail.run()))
                .add(fingerprints)
                .toString();
    }

    /**
     * Moves past an event.
     *
     * @param live whether it is known to have happened just now, and so shows the device's clock
     * @param checked whether the subscription has no replay, or a marker has come
     */
    void advance(Arrival event, boolean live, boolean checked) {
        unchecked = !checked;
        Instant stated = event.time();
        Instant before = trail.time();
        if (stated != null && before != null && stated.isBefore(before)) {
            long back = before.getEpochSecond() - stated.getEpochSecond();
            disorderSeconds = Math.max(disorderSeconds, Math.min(back, MOST_DISORDER_SECONDS));
        }
        trail.add(event);
        raiseLatest(event);
        if (live) {
            heard = event.received();
            lead = stated != null ? Duration.between(heard, stated) : lead;
        } else if (stated != null) {
            Instant happened =
                    lead == null ? event.received() : ResumeTracker.earlier(stated.minus(lead), event.received());
            heard = happened.isAfter(heard) ? happened : heard;
        }
        since = live ? heard : since;
    }

    /** Whether a replay has been read past the point where the clock, now so far ahead at most, went back. */
    boolean hasPassedAStep(Duration leadAtMost) {
        return unchecked && lead != null && leadAtMost.compareTo(lead) < 0;
    }

    void checked() {
        unchecked = false;
    }

    /** Remembers an event that came out of the log's order, and stays where it is. */
    void note(Arrival event) {
        if (!trail.isEmpty()) {
            trail.addAsOldest(event);
            raiseLatest(event);
        }
    }

    /** A subscription has taken up the stream again. */
    void resumed(ReplayLogInfo log) {
        logCreated = log.created() != null ? log.created() : logCreated;
        disorderSeconds /= 2;
    }

    Trail trail() {
        return trail;
    }

    /** The resume point: the last event's time, or our own time if the device has never stated one. */
    Instant point() {
        Instant stated = trail.time();
        return stated != null ? stated : since;
    }

    /** Up to when, by our clock, the stream is known to be whole. */
    Instant heard() {
        return heard;
    }

    /** No event that was read is stamped later than this. */
    Instant latest() {
        return latest != null ? latest : Instant.MAX;
    }

    /** How far event times have lately jumped back, and so may have again during an outage. */
    Duration disorder() {
        return Duration.ofSeconds(disorderSeconds);
    }

    boolean knowsItsLog() {
        return logCreated != null;
    }

    /** Whether the device has started its log anew, whatever its clock said then. */
    boolean isOfAnotherLog(ReplayLogInfo log) {
        return logCreated != null && log.created() != null && !logCreated.equals(log.created());
    }

    private void raiseLatest(Arrival event) {
        Instant stated = event.time();
        if (stated != null && (latest == null || stated.isAfter(latest))) {
            latest = stated;
        }
    }

    /** Seconds and nanoseconds: this is written for every batch, and RFC 3339 would cost ten times as much. */
    private static String text(@Nullable Instant time) {
        return time == null ? NONE : time.getEpochSecond() + ":" + time.getNano();
    }

    private static @Nullable Instant optionalTime(String text) {
        return text.equals(NONE) ? null : time(text);
    }

    private static Instant time(String text) {
        int colon = Math.max(0, text.indexOf(':'));
        return Instant.ofEpochSecond(
                Long.parseLong(text.substring(0, colon)), Integer.parseInt(text.substring(colon + 1)));
    }
}
