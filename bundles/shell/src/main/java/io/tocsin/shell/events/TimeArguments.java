package io.tocsin.shell.events;

import io.tocsin.config.UnitParser;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.shell.CommandFailedException;
import java.time.Instant;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads the times that users type. */
final class TimeArguments {
    private TimeArguments() {}

    /** Parses a time of RFC 3339, the word {@code now}, or a duration that means so long ago. */
    static Instant parse(String option, String text, Instant now) {
        return Rfc3339.parse(text)
                .or(() -> ago(text.strip().toLowerCase(Locale.ROOT), now))
                .orElseThrow(() -> new CommandFailedException(
                        option + ": " + Texts.quote(text) + " " + describeMistake(text.strip())));
    }

    private static Optional<Instant> ago(String text, Instant now) {
        if (text.equals("now")) {
            return Optional.of(now);
        }
        try {
            return Optional.of(now.minus(UnitParser.duration(text.replaceAll("^-|\\s*ago$", ""))));
        } catch (IllegalArgumentException notADuration) {
            return Optional.empty();
        }
    }

    /** The zone of a bare date or time could be the user's, the server's or UTC, so it is not guessed. */
    private static String describeMistake(String text) {
        return Stream.of("Z", ":00Z", "T00:00:00Z")
                .flatMap(rest -> Rfc3339.parse(text + rest).stream())
                .findFirst()
                .map(meant -> "has no time zone; for UTC, write " + Rfc3339.format(meant))
                .orElse("is neither a time such as 2026-01-31T08:00:00Z nor a time ago such as 30s, 10m, 2h or 7d");
    }
}
