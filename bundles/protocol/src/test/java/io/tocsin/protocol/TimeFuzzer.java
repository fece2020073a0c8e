package io.tocsin.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Checks that no text makes the parser throw, that it agrees with the JDK on strictly formatted times, and that
 * whatever it reads can be written and read again.
 */
public final class TimeFuzzer {
    private static final Pattern STRICT_FORMAT =
            Pattern.compile("\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:[0-5]\\d(\\.\\d{1,9})?(Z|[+-](0\\d|1[0-7]):\\d\\d)");

    private TimeFuzzer() {}

    public static void fuzzerTestOneInput(byte[] data) {
        String text = new String(data, ISO_8859_1);
        Optional<Instant> time = Rfc3339.parse(text);
        time.ifPresent(read -> assertThat(Rfc3339.parse(Rfc3339.format(read))).contains(read));
        if (STRICT_FORMAT.matcher(text).matches()) {
            assertThat(time).isEqualTo(parseWithJdk(text));
        }
    }

    private static Optional<Instant> parseWithJdk(String text) {
        try {
            OffsetDateTime time = OffsetDateTime.parse(text).withOffsetSameInstant(ZoneOffset.UTC);
            return time.getYear() < 0 || time.getYear() > 9999 ? Optional.empty() : Optional.of(time.toInstant());
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }
}
