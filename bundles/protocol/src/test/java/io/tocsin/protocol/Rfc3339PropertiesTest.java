package io.tocsin.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;

class Rfc3339PropertiesTest {
    @Property(seed = "3339")
    void whatTheJdkWritesIsRead(
            @ForAll @LongRange(min = -62_000_000_000L, max = 253_000_000_000L) long second,
            @ForAll @IntRange(max = 999_999_999) int nano,
            @ForAll @IntRange(min = -1080, max = 1080) int offsetMinutes) {
        Instant time = Instant.ofEpochSecond(second, nano);
        ZoneOffset offset = ZoneOffset.ofTotalSeconds(60 * offsetMinutes);
        assertThat(Rfc3339.parse(DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(time.atOffset(offset))))
                .contains(time);
    }

    @Property(seed = "3339", tries = 3000)
    void aTimeWithOneWrongCharacterIsJudgedAsTheJdkJudgesIt(
            @ForAll @IntRange(max = 27) int at, @ForAll @IntRange(min = ' ', max = 'z') int wrong) {
        byte[] text = "2024-02-29T23:59:59.25+01:30".getBytes(ISO_8859_1);
        text[at] = (byte) wrong;
        TimeFuzzer.fuzzerTestOneInput(text);
    }
}
