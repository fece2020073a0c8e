package io.tocsin.protocol;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Optional;

/**
 * Date and time as in RFC 3339. Written by hand because {@code DateTimeFormatter} costs as much as all the rest of
 * checking an event, and refuses leap seconds with an offset and fractions of more than nine digits.
 */
public final class Rfc3339 {
    private static final Instant FIRST = Instant.parse("0000-01-01T00:00:00Z");
    private static final Instant LAST = Instant.parse("9999-12-31T23:59:59.999999999Z");
    private static final int SECONDS_END = "2000-01-01T00:00:00".length();
    private static final int LAST_NANO = 999_999_999;

    private Rfc3339() {}

    /**
     * Also reads near misses: lower case, surrounding space, a space for {@code T}, a comma before the fraction, and
     * offsets such as {@code +0100} and {@code +01}. A time without an offset could mean anything, and is not read. A
     * leap second becomes the last instant of its minute.
     */
    public static Optional<Instant> parse(String given) {
        try {
            Instant time = read(given.strip());
            return time.isBefore(FIRST) || time.isAfter(LAST) ? Optional.empty() : Optional.of(time);
        } catch (DateTimeException unreadable) {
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

    /** In UTC, with {@code Z}. A time outside the years 0000 to 9999 becomes the nearest inside them. */
    public static String format(Instant time) {
        return (time.isBefore(FIRST) ? FIRST : time.isAfter(LAST) ? LAST : time).toString();
    }

    private static Instant read(String text) {
        require(text.length() > SECONDS_END && text.charAt(4) == '-' && text.charAt(7) == '-');
        require("Tt ".indexOf(text.charAt(10)) >= 0 && text.charAt(13) == ':' && text.charAt(16) == ':');
        long day = LocalDate.of(number(text, 0, 4, 9999), number(text, 5, 2, 12), number(text, 8, 2, 31))
                .toEpochDay();
        long minute = (day * 24 + number(text, 11, 2, 23)) * 60 + number(text, 14, 2, 59);
        int second = number(text, 17, 2, 60);
        int at = SECONDS_END;
        int nanos = 0;
        if (text.charAt(at) == '.' || text.charAt(at) == ',') {
            at++;
            require(isDigit(text, at));
            for (int scale = 100_000_000; isDigit(text, at); at++, scale /= 10) {
                nanos += (text.charAt(at) - '0') * scale;
            }
        }
        minute -= offsetMinutes(text, at);
        return second == 60
                ? Instant.ofEpochSecond(minute * 60 + 59, LAST_NANO)
                : Instant.ofEpochSecond(minute * 60 + second, nanos);
    }

    private static int offsetMinutes(String text, int at) {
        int length = text.length() - at;
        require(length > 0);
        char sign = text.charAt(at);
        if (length == 1 && (sign == 'Z' || sign == 'z')) {
            return 0;
        }
        require(sign == '+' || sign == '-');
        require(length == 3 || length == 5 || (length == 6 && text.charAt(at + 3) == ':'));
        int minutes = number(text, at + 1, 2, 23) * 60 + (length == 3 ? 0 : number(text, text.length() - 2, 2, 59));
        return sign == '-' ? -minutes : minutes;
    }

    private static int number(String text, int from, int digits, int most) {
        int value = 0;
        for (int at = from; at < from + digits; at++) {
            require(isDigit(text, at));
            value = value * 10 + text.charAt(at) - '0';
        }
        require(value <= most);
        return value;
    }

    private static boolean isDigit(String text, int at) {
        return at < text.length() && text.charAt(at) >= '0' && text.charAt(at) <= '9';
    }

    private static void require(boolean condition) {
        if (!condition) {
            throw new DateTimeException("not RFC 3339");
        }
    }
}
