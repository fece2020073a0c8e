package io.tocsin.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class UnitParserPropertiesTest {
    @Property(seed = "1")
    void whatIsFormattedIsReadBack(@ForAll @IntRange(max = 100_000) int amount, @ForAll @IntRange(max = 40) int bits) {
        long size = (long) amount << bits;
        assertThat(UnitParser.size(UnitParser.formatSize(size))).isEqualTo(size);
        Duration duration = Duration.ofMillis(amount).multipliedBy(1 + 1000L * bits * bits);
        assertThat(UnitParser.duration(UnitParser.format(duration))).isEqualTo(duration);
    }
}
