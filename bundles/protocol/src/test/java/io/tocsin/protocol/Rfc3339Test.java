package io.tocsin.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class Rfc3339Test {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            2025-03-01T12:00:00Z                 | 2025-03-01T12:00:00Z
            2025-03-01T12:00:00.25Z              | 2025-03-01T12:00:00.250Z
            2025-03-01T12:00:00.123456789+00:00  | 2025-03-01T12:00:00.123456789Z
            2025-03-01T12:00:00.1234567899999Z   | 2025-03-01T12:00:00.123456789Z
            2025-03-01T12:00:00,5-00:00          | 2025-03-01T12:00:00.500Z
            2025-03-01t12:00:00z                 | 2025-03-01T12:00:00Z
            '\t 2025-03-01 12:00:00Z '           | 2025-03-01T12:00:00Z
            2025-03-01T00:30:00+0100             | 2025-02-28T23:30:00Z
            2025-03-01T12:00:00-08               | 2025-03-01T20:00:00Z
            2025-03-01T12:00:00+05:45            | 2025-03-01T06:15:00Z
            2025-03-01T12:00:00-23:59            | 2025-03-02T11:59:00Z
            2016-12-31T15:59:60.5-08:00          | 2016-12-31T23:59:59.999999999Z
            1970-01-01T00:00:00+01:00            | 1969-12-31T23:00:00Z
            2024-02-29T00:00:00Z                 | 2024-02-29T00:00:00Z
            """)
    void timesAndCommonDeviationsAreRead(String text, Instant expected) {
        assertThat(Rfc3339.parse(text)).contains(expected);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "yesterday",
                "1740830400",
                "2025-03-01",
                "2025-03-01T12:00Z",
                "2025-03-01T12:00:00",
                "2025-03-01T12:00:00.5",
                "2025-03-01T12:00:00.Z",
                "2025-03-01T12:00:00CET",
                "2025-03-01T12:00:00ZZ",
                "2025-03-01T12:00:00+1",
                "2025-03-01T12:00:00+24:00",
                "2025-03-01T12:00:00+01:60",
                "2025-03-01T24:00:00Z",
                "2025-03-01T12:00:61Z",
                "2025-02-29T12:00:00Z",
                "2025-00-01T12:00:00Z",
                "２０２５-03-01T12:00:00Z",
                "0000-01-01T00:00:00+01:00",
                "9999-12-31T23:59:59-01:00"
            })
    void ambiguousAndImpossibleTimesAreNotRead(String text) {
        assertThat(Rfc3339.parse(text)).isEmpty();
    }

    @Test
    void everyInstantIsWrittenWithAYearOfFourDigits() {
        assertThat(Rfc3339.format(Instant.MIN)).isEqualTo("0000-01-01T00:00:00Z");
        assertThat(Rfc3339.format(Instant.MAX)).isEqualTo("9999-12-31T23:59:59.999999999Z");
    }
}
