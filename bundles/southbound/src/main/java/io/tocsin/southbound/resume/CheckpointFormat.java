package io.tocsin.southbound.resume;

import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Writes a {@link Checkpoint} in format 2, and reads formats 1 and 2. docs/reliability.md describes their fields. */
final class CheckpointFormat {
    private static final String NONE = "-";
    private static final int FIELDS = 11;
    private static final int CHECKSUM_DIGITS = 8;

    private CheckpointFormat() {}

    /** Returns nothing if the text is damaged, or of a later format. */
    static Optional<Checkpoint> parse(String text) {
        String[] fields = text.split(" ", -1);
        try {
            return switch (fields.length == FIELDS ? fields[0] : "") {
                case "1" -> Optional.of(parseFormat1(fields));
                case "2" -> Optional.of(parseFormat2(fields));
                default -> Optional.empty();
            };
        } catch (IllegalArgumentException | DateTimeException | ArithmeticException damaged) {
            return Optional.empty();
        }
    }

    static String format(Checkpoint checkpoint) {
        EventKey last = checkpoint.lastEvent();
        Duration zone = checkpoint.assumedZone;
        StringBuilder checksums = new StringBuilder();
        checkpoint.format1Checksums.forEach(
                sum -> checksums.append(HexFormat.of().toHexDigits(sum)));
        return new StringJoiner(" ")
                .add("2")
                .add(text(checkpoint.floor))
                .add(text(checkpoint.wholeUntil))
                .add(Long.toString(checkpoint.clockOffset.toMillis()))
                .add(Long.toString(checkpoint.disorder.toSeconds()))
                .add(text(checkpoint.logCreated))
                .add(last == null ? NONE : HexFormat.of().toHexDigits(last.hash()))
                .add(text(last == null ? null : last.time()))
                .add(checkpoint.counts.toText())
                .add(zone == null ? NONE : Long.toString(zone.toSeconds()))
                .add(checksums)
                .toString();
    }

    private static Checkpoint parseFormat2(String[] fields) {
        Checkpoint checkpoint = new Checkpoint(time(fields[2]));
        checkpoint.floor = time(fields[1]);
        checkpoint.clockOffset = Duration.ofMillis(Long.parseLong(fields[3]));
        checkpoint.disorder = Duration.ofSeconds(Long.parseLong(fields[4]));
        checkpoint.logCreated = optionalTime(fields[5]);
        if (!fields[6].equals(NONE)) {
            checkpoint.setLastEvent(
                    new EventKey(HexFormat.fromHexDigitsToLong(fields[6]), optionalTime(fields[7]), null));
        }
        checkpoint.counts = RecentCounts.parse(fields[8]);
        checkpoint.assumedZone = fields[9].equals(NONE) ? null : Duration.ofSeconds(Long.parseLong(fields[9]));
        checkpoint.format1Checksums = checksums(fields[10]);
        return checkpoint;
    }

    /** Format 1 has no hash of the last event, so its checksum is what a replay is searched for. */
    private static Checkpoint parseFormat1(String[] fields) {
        Checkpoint checkpoint = new Checkpoint(time(fields[2]));
        Instant lastTime = optionalTime(fields[3]);
        Instant point = lastTime != null ? lastTime : time(fields[1]);
        checkpoint.logCreated = optionalTime(fields[5]);
        checkpoint.disorder = Duration.ofSeconds(Long.parseLong(fields[6]));
        checkpoint.floor = Checkpoint.floorFor(point.minus(checkpoint.disorder));
        checkpoint.clockOffset = fields[7].equals(NONE)
                ? Duration.between(checkpoint.wholeUntil, point)
                : Duration.ofMillis(Long.parseLong(fields[7]));
        checkpoint.format1Checksums = checksums(fields[10]);
        if (!checkpoint.format1Checksums.isEmpty()) {
            checkpoint.setLastEvent(new EventKey(0, lastTime, null));
        }
        return checkpoint;
    }

    private static List<Integer> checksums(String text) {
        List<Integer> checksums = new ArrayList<>();
        for (int at = 0; at + CHECKSUM_DIGITS <= text.length(); at += CHECKSUM_DIGITS) {
            checksums.add(HexFormat.fromHexDigits(text, at, at + CHECKSUM_DIGITS));
        }
        return checksums;
    }

    /** A checkpoint is written for every batch, and RFC 3339 would cost ten times as much as seconds and nanoseconds. */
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
