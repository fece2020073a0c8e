package io.tocsin.query.events;

import io.tocsin.config.UnitParser;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.Rfc3339;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Reads the times that users type. A date or a time of day without an offset is in UTC, as are all the times that Tocsin
 * shows, so that what is read off the screen can be typed in again.
 */
public final class TimeArguments {
    private static final Pattern AGO = Pattern.compile("-?((?:\\d[\\d.]*+\\s*+(?:ms|[smhdw])\\s*+){1,8}|0)(?:ago)?");
    private static final Pattern QUANTITY = Pattern.compile("([\\d.]+)\\s*([a-z]+)");
    private static final Pattern TIME_OF_DAY =
            Pattern.compile("(\\d{1,2}):(\\d\\d)(:\\d\\d(?:[.,]\\d+)?)?\\s?(z|[+-][\\d:]+)?");
    private static final Pattern DAY = Pattern.compile("(\\d{4}-\\d\\d-\\d\\d|today|yesterday)(?:[t ](.+))?");
    private static final Duration ONE_DAY = Duration.ofDays(1);

    private TimeArguments() {}

    /**
     * Reads an earliest time, or a moment. A date means its start, and a time of day its latest occurrence so far.
     *
     * @param option how the user spells the option, for the message
     * @throws QueryException if the text is no time
     */
    public static Instant parse(String option, String text, Instant now) {
        String typed = normalize(text);
        return Rfc3339.parse(text)
                .or(() -> ago(typed, now))
                .or(() -> onDay(typed, now))
                .or(() -> nextTimeOfDay(typed, now.minus(ONE_DAY)))
                .orElseThrow(() -> QueryOptions.invalid(option + ": " + Texts.quote(text)
                        + " is neither a time such as 03:00, 2026-01-31 or 2026-01-31T08:00:00+01:00,"
                        + " nor a time ago such as 30s, 1h30m or 1w"));
    }

    /**
     * Reads a latest time. A date means its end.
     *
     * @param after if present, a time of day means its first occurrence after this
     */
    static Instant parseEnd(String option, String text, Optional<Instant> after, Instant now) {
        String typed = normalize(text);
        Instant time = after.flatMap(start -> nextTimeOfDay(typed, start)).orElseGet(() -> parse(option, text, now));
        Matcher day = DAY.matcher(typed);
        return day.matches() && day.group(2) == null ? time.plus(ONE_DAY).minusNanos(1) : time;
    }

    /** Returns whether the text counts back from now, and so names no day. */
    static boolean isRelative(String text) {
        return ago(normalize(text), Instant.EPOCH).isPresent();
    }

    /** Returns whether the text, which must be a time, means the same whenever it is read. */
    static boolean isFixed(String text, Instant now) {
        return parse("", text, now).equals(parse("", text, now.plus(ONE_DAY)));
    }

    private static String normalize(String text) {
        return text.strip().toLowerCase(Locale.ROOT);
    }

    private static Optional<Instant> ago(String text, Instant now) {
        if (text.equals("now")) {
            return Optional.of(now);
        }
        if (!AGO.matcher(text).matches()) {
            return Optional.empty();
        }
        try {
            Instant time = now;
            for (Matcher part = QUANTITY.matcher(text.replace("ago", "")); part.find(); ) {
                time = time.minus(
                        part.group(2).equals("w")
                                ? UnitParser.duration(part.group(1) + "d").multipliedBy(7)
                                : UnitParser.duration(part.group()));
            }
            return Optional.of(time);
        } catch (IllegalArgumentException notADuration) {
            return Optional.empty();
        }
    }

    private static Optional<Instant> onDay(String text, Instant now) {
        Matcher parts = DAY.matcher(text);
        if (!parts.matches()) {
            return Optional.empty();
        }
        String date = switch (parts.group(1)) {
            case "today" -> dateOf(now);
            case "yesterday" -> dateOf(now.minus(ONE_DAY));
            default -> parts.group(1);
        };
        return at(date, Objects.requireNonNullElse(parts.group(2), "00:00"));
    }

    private static Optional<Instant> nextTimeOfDay(String text, Instant after) {
        // With an offset, the day in UTC can be the one before or after.
        return IntStream.rangeClosed(-1, 2)
                .mapToObj(days -> at(dateOf(after.plus(ONE_DAY.multipliedBy(days))), text))
                .flatMap(Optional::stream)
                .filter(after::isBefore)
                .findFirst();
    }

    private static Optional<Instant> at(String date, String timeOfDay) {
        Matcher parts = TIME_OF_DAY.matcher(timeOfDay);
        if (!parts.matches()) {
            return Optional.empty();
        }
        return Rfc3339.parse(date + "T" + (parts.group(1).length() == 1 ? "0" : "") + parts.group(1) + ":"
                + parts.group(2) + Objects.requireNonNullElse(parts.group(3), ":00")
                + Objects.requireNonNullElse(parts.group(4), "Z"));
    }

    private static String dateOf(Instant time) {
        return LocalDate.ofInstant(time, ZoneOffset.UTC).toString();
    }
}
