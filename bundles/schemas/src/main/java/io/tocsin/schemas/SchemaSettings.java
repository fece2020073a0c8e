package io.tocsin.schemas;

import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigKind;
import io.tocsin.config.Settings;
import io.tocsin.internal.text.Texts;
import io.tocsin.schemas.fetch.FetchPace;
import io.tocsin.schemas.store.SchemaLimits;
import io.tocsin.yang.parse.ParsedModule;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;

/** The checked values of the keys in {@link SchemaConfig}. */
record SchemaSettings(Path folder, SchemaLimits limits, FetchPace pace) {
    static final ConfigKind KIND = ConfigKind.single(SchemaConfig.PID, SchemaConfig.class);

    static SchemaSettings read(Settings settings, Path etc) throws ConfigException {
        Path folder = settings.parsed("folder", etc::resolve);
        if (settings.has("folder") && Files.isRegularFile(folder)) {
            throw settings.problem("folder", Texts.quote(folder.toString()) + " is a file, and not a folder");
        }
        return new SchemaSettings(
                folder,
                new SchemaLimits(
                        settings.size("max.module.size", 1, ParsedModule.MAX_CHARACTERS),
                        settings.integer("max.modules", 1, 10_000),
                        settings.size("max.set.size", 1, Integer.MAX_VALUE),
                        settings.size("max.total.size", 1, Long.MAX_VALUE)),
                new FetchPace(
                        settings.duration("fetch.interval", Duration.ZERO),
                        settings.duration("confirm.after", Duration.ZERO)));
    }

    static SchemaSettings defaults(Path etc) {
        try {
            return read(KIND.read("", Map.of()), etc);
        } catch (ConfigException e) {
            throw new IllegalStateException(e);
        }
    }
}
