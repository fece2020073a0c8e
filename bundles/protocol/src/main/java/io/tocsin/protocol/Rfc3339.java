package io.tocsin.protocol;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Optional;

/**
 * Reads and writes the date and time format of RFC 3339. It does not use {@code DateTimeFormatter}, which costs as much
 * as all the rest of checking an event, and which refuses leap seconds with an offset and fractions of more than nine
 * digits.
 */
public final class Rfc3339 {
    private static final Instant MIN_TIME = Instant.parse("0000-01-01T00:00:00Z");
    private static final Instant MAX_TIME = Instant.parse("9999-12-31T23:59:59.999999999Z");
    private static final int SECONDS_END = "2000-01-01T00:00:00".length();
    private static final int MAX_NANOS = 999_999_999;

    private Rfc3339() {}

    /**
     * Reads a time, or returns empty if the text is not one. Common deviations are accepted: lower case, surrounding
     * space, a space for {@code T}, a comma before the fraction, and offsets such as {@code +0100} and {@code +01}. A
     * time without an offset is ambiguous, and is not accepted. A leap second becomes the last instant of its minute.
     */
    public static Optional<Instant> parse(String given) {
        try {
            Instant time = read(given.strip());
            return time.isBefore(MIN_TIME) || time.isAfter(MAX_TIME) ? Optional.empty() : Optional.of(time);
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }

    /**
     * Reads a time that has no offset as the local time of a zone. The hour that is repeated when summer time ends is
     * read as its first occurrence, so the same text always gives the same instant.
     */
    public static Optional<Instant> parseLocal(String given, ZoneId zone) {
        return parse(given.strip() + "Z")
                .map(asUtc -> LocalDateTime.ofInstant(asUtc, ZoneOffset.UTC)
                        .atZone(zone)
                        .toInstant());
    }

    /** Reads a time by its own offset or, if it has none and a zone is given, as the local time of that zone. */
    public static Optional<Instant> parse(String given, Optional<ZoneId> zone) {
        Optional<Instant> time = parse(given);
        return time.isPresent() || zone.isEmpty() ? time : parseLocal(given, zone.get());
    }

    /** Writes a time in UTC, ending in {@code Z}. A time outside the years 0000 to 9999 is clamped to that range. */
    public static String format(Instant time) {
        return (time.isBefore(MIN_TIME) ? MIN_TIME : time.isAfter(MAX_TIME) ? MAX_TIME : time).toString();
    }

    private static Instant read(String text) {
        require(text.length() > SECONDS_END && text.charAt(4) == '-' && text.charAt(7) == '-');
        require("Tt ".indexOf(text.charAt(10)) >= 0 && text.charAt(13) == ':' && text.charAt(16) == ':');
        long day = LocalDate.of(number(text, 0, 4, 9999), number(text, 5, 2, 12), number(text, 8, 2, 31))
                .toEpochDay();
        long minute = (day * 24 + number(text, 11, 2, 23)) * 60 + number(text, 14, 2, 59);
        int second = number(text, 17, 2, 60);
        int position = SECONDS_END;
        int nanos = 0;
        if (text.charAt(position) == '.' || text.charAt(position) == ',') {
            position++;
            require(isDigit(text, position));
            for (int scale = 100_000_000; isDigit(text, position); position++, scale /= 10) {
                nanos += (text.charAt(position) - '0') * scale;
            }
        }
        minute -= offsetMinutes(text, position);
        return second == 60
                ? Instant.ofEpochSecond(minute * 60 + 59, MAX_NANOS)
                : Instant.ofEpochSecond(minute * 60 + second, nanos);
    }

    private static int offsetMinutes(String text, int position) {
        int length = text.length() - position;
        require(length > 0);
        char sign = text.charAt(position);
        if (length == 1 && (sign == 'Z' || sign == 'z')) {
            return 0;
        }
        require(sign == '+' || sign == '-');
        require(length == 3 || length == 5 || (length == 6 && text.charAt(position + 3) == ':'));
        int minutes =
                number(text, position + 1, 2, 23) * 60 + (length == 3 ? 0 : number(text, text.length() - 2, 2, 59));
        return sign == '-' ? -minutes : minutes;
    }

    private static int number(String text, int from, int digits, int max) {
        int value = 0;
        for (int position = from; position < from + digits; position++) {
            require(isDigit(text, position));
            value = value * 10 + text.charAt(position) - '0';
        }
        require(value <= max);
        return value;
    }

    private static boolean isDigit(String text, int position) {
        return position < text.length() && text.charAt(position) >= '0' && text.charAt(position) <= '9';
    }

    private static void require(boolean condition) {
        if (!condition) {
            throw new DateTimeException("not RFC 3339");
        }
    }
}
