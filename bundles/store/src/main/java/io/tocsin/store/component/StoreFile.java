package io.tocsin.store.component;

import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.ConfigHandler;
import io.tocsin.config.Settings;
import io.tocsin.store.LogSettings;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Works out the store's settings from {@code io.tocsin.store.cfg}. Retention removes events for good, so the default
 * retention never applies while there is a sign that the operator wants another.
 */
final class StoreFile implements ConfigHandler {
    static final ConfigFile FILE = new ConfigFile(StoreSettings.PID, "");

    private final ConfigFiles files;
    private final Path base;
    private final Consumer<StoreSettings> onChange;
    private @Nullable StoreSettings current;

    /** The defaults, while the file is absent or has no keys. */
    private @Nullable StoreSettings defaults;

    /** The listener is not called while the file is unreadable from the start, since not even the directory is known. */
    StoreFile(ConfigFiles files, Path base, Consumer<StoreSettings> onChange) {
        this.files = files;
        this.base = base;
        this.onChange = onChange;
    }

    @Override
    public void apply(Settings settings) throws ConfigException {
        StoreSettings read = StoreSettings.read(settings, base);
        defaults = settings.hasSameValues(StoreSettings.KIND.read("", Map.of())) ? read : null;
        if (defaults == null) {
            use(read);
        } else {
            useDefaults(read);
        }
    }

    /** The last good settings stay. The defaults are not among those, since the new file was written to replace them. */
    @Override
    public void reject(ConfigDefinition definition, ConfigException problem) {
        if (current != null && defaults != null) {
            use(new StoreSettings(current.directory(), LogSettings.KEEP_ALL));
        } else if (current == null && definition.readError().isEmpty()) {
            use(StoreSettings.salvage(definition.values(), base));
        }
        defaults = null;
    }

    @Override
    public List<ConfigException> hints() {
        return defaults == null || useDefaults(defaults)
                ? List.of()
                : List.of(
                        FILE.hint(
                                "is empty, or is missing beside a file with a similar name, so no event is removed until you correct or remove that file"));
    }

    /** Returns whether the default retention applies too. */
    private boolean useDefaults(StoreSettings settings) {
        boolean doubtful = files.hasDoubtfulFile(StoreSettings.PID);
        Path directory = (current != null ? current : settings).directory();
        use(doubtful ? new StoreSettings(directory, LogSettings.KEEP_ALL) : settings);
        return !doubtful;
    }

    private void use(StoreSettings settings) {
        if (!settings.equals(current)) {
            current = settings;
            onChange.accept(settings);
        }
    }
}
