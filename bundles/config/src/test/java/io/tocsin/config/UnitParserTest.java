package io.tocsin.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UnitParserTest {
    @ParameterizedTest
    @CsvSource({"500ms, PT0.5S", "30 S, PT30S", "10m, PT10M", "1.5h, PT1H30M", "7D, P7D", "0, PT0S"})
    void durationsAreRead(String text, Duration expected) {
        assertThat(UnitParser.duration(text)).isEqualTo(expected);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "30", "-1s", "1,5h", "1h30m", "2 weeks", "1e3s", "999999999999999999d"})
    void anUnclearDurationIsRefused(String text) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> UnitParser.duration(text))
                .withMessageStartingWith('"' + text + "\" is ");
    }

    @ParameterizedTest
    @CsvSource({"512, 512", "1.5KiB, 1536", "32 mib, 33554432", "2GB, 2000000000", "1TiB, 1099511627776"})
    void sizesAreRead(String text, long expected) {
        assertThat(UnitParser.size(text)).isEqualTo(expected);
    }

    @ParameterizedTest
    @ValueSource(strings = {"10G", "1,000", "-1", "99999999TiB"})
    void anUnclearSizeIsRefused(String text) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> UnitParser.size(text))
                .withMessageStartingWith('"' + text + "\" is ");
    }
}
