package io.tocsin.query;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;

/** Rounds and formats numbers for people. */
public final class HumanUnits {
    private static final List<String> SIZE_UNITS = List.of("KiB", "MiB", "GiB", "TiB", "PiB", "EiB");

    private HumanUnits() {}

    /** Formats a count, as in {@code 1,234,567}. */
    public static String count(long count) {
        return String.format(Locale.ROOT, "%,d", count);
    }

    /** Formats a count with its noun, as in {@code 1 event} and {@code 2 events}. */
    public static String count(long count, String noun) {
        return count(count) + " " + noun + (count == 1 ? "" : "s");
    }

    /** Formats a rate, as in {@code 0.5} and {@code 12,000}. */
    public static String rate(double perSecond) {
        return String.format(Locale.ROOT, perSecond > 0 && perSecond < 10 ? "%.1f" : "%,.0f", perSecond);
    }

    /** Formats a size, as in {@code 512 B} and {@code 1.5 GiB}. */
    public static String size(long bytes) {
        if (bytes < 1024) {
            return bytes + " B";
        }
        int unit = (Long.SIZE - 1 - Long.numberOfLeadingZeros(bytes)) / 10;
        return String.format(Locale.ROOT, "%.1f %s", (double) bytes / (1L << (unit * 10)), SIZE_UNITS.get(unit - 1));
    }

    /** Formats a duration in the largest unit that there are two of, as in {@code 90s} and {@code 3h}. */
    public static String span(Duration span) {
        if (span.toDays() >= 2) {
            return span.toDays() + "d";
        }
        if (span.toHours() >= 2) {
            return span.toHours() + "h";
        }
        if (span.toMinutes() >= 2) {
            return span.toMinutes() + "m";
        }
        return span.toMillis() > 0 && span.toSeconds() == 0
                ? span.toMillis() + "ms"
                : Math.max(0, span.toSeconds()) + "s";
    }

    /** Formats how long ago something was, to the second. */
    public static String age(Instant then, Instant now) {
        return span(Duration.between(then, now).truncatedTo(ChronoUnit.SECONDS));
    }
}
