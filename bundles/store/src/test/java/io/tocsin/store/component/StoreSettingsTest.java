package io.tocsin.store.component;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tocsin.config.ConfigException;
import io.tocsin.store.LogSettings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StoreSettingsTest {
    private static final Path BASE = Path.of("/opt/karaf");

    private static StoreSettings read(Map<String, ?> values) throws ConfigException {
        return StoreSettings.read(StoreSettings.KIND.read("", values), BASE);
    }

    @Test
    void theDefaultsAreTheDocumentedOnes() throws ConfigException {
        assertThat(read(Map.of()))
                .isEqualTo(new StoreSettings(
                        BASE.resolve("tocsin"), new LogSettings(10L << 30, Duration.ofDays(7), Duration.ofSeconds(1))));
    }

    @Test
    void valuesAreReadAsPeopleWriteThem() throws ConfigException {
        Map<String, String> file = Map.of(
                "directory", "/var/my events ", "retention.size", "1 mib", "retention.age", "2H", "fsync", "Always ");

        assertThat(read(file))
                .isEqualTo(new StoreSettings(
                        Path.of("/var/my events"), new LogSettings(1 << 20, Duration.ofHours(2), Duration.ZERO)));
    }

    @ParameterizedTest
    @CsvSource({
        "retention.size, 10, less than 64KiB",
        "retention.size, lots, is not a size",
        "retention.age, 0, less than 1s",
        "retention.age, 7, is not a duration",
        "fsync, never, neither always nor a duration",
        "retention.sise, 1GiB, retention.size"
    })
    void aMistakeIsNamed(String key, String value, String words) {
        assertThatThrownBy(() -> read(Map.of(key, value)))
                .isInstanceOf(ConfigException.class)
                .hasMessageContainingAll(key, words);
    }

    @Test
    void aWrongFileKeepsItsDirectoryAndRemovesNothing() {
        assertThat(StoreSettings.salvage(Map.of("directory", "/var/events", "retention.age", "90 dys"), BASE))
                .isEqualTo(new StoreSettings(Path.of("/var/events"), LogSettings.KEEP_ALL));
    }
}
