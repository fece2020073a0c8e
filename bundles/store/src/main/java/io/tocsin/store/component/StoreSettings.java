package io.tocsin.store.component;

import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigKind;
import io.tocsin.config.Settings;
import io.tocsin.internal.text.Texts;
import io.tocsin.store.LogSettings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;

/** The checked values of {@code io.tocsin.store.cfg}. */
record StoreSettings(Path directory, LogSettings log) {
    static final String PID = "io.tocsin.store";
    static final ConfigKind KIND = ConfigKind.single(PID, StoreConfig.class);

    private static final long MIN_RETENTION_SIZE = 64 << 10;

    static StoreSettings read(Settings settings, Path base) throws ConfigException {
        return new StoreSettings(
                settings.parsed("directory", base::resolve).normalize(),
                new LogSettings(
                        settings.size("retention.size", MIN_RETENTION_SIZE, Long.MAX_VALUE),
                        settings.duration("retention.age", Duration.ofSeconds(1)),
                        fsync(settings)));
    }

    private static Duration fsync(Settings settings) throws ConfigException {
        String text = settings.text("fsync");
        if (text.toLowerCase(Locale.ROOT).equals("always")) {
            return Duration.ZERO;
        }
        try {
            return settings.duration("fsync", Duration.ofMillis(1));
        } catch (ConfigException e) {
            throw settings.problem(
                    "fsync", Texts.quote(text) + " is neither always nor a duration such as 500ms or 1s");
        }
    }

    /**
     * Returns the settings for a start with a wrong file: its directory, if that can be read, and no retention. The
     * defaults might remove what the operator meant to keep.
     */
    static StoreSettings salvage(Map<String, ?> properties, Path base) {
        Map<String, Object> directory = new HashMap<>(properties);
        directory.keySet().removeIf(key -> !key.toLowerCase(Locale.ROOT).endsWith("directory"));
        try {
            return new StoreSettings(read(KIND.read("", directory), base).directory(), LogSettings.KEEP_ALL);
        } catch (ConfigException e) {
            return salvage(Map.of(), base);
        }
    }
}
