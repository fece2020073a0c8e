package io.tocsin.registry.osgi;

import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.Settings;
import io.tocsin.registry.KnownSources;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the files of one kind in step with the labels of the devices. It tells each file its sources when it is
 * applied and whenever they change. Thread-safe.
 */
final class SourceChoices {
    private record Entry(Settings settings, SourceChoice choice, List<String> sources, Consumer<List<String>> target) {}

    private final SourceHints sourceHints;
    private final Map<String, Entry> entries = new HashMap<>();
    private Map<String, Map<String, String>> devices = Map.of();
    private @Nullable List<ConfigException> labelHints;

    SourceChoices(KnownSources known) {
        sourceHints = new SourceHints(known);
    }

    /** Gives a file's sources to {@code target}, now and until the file is put again or removed. */
    synchronized void put(Settings settings, Consumer<List<String>> target) throws ConfigException {
        SourceChoice choice = SourceChoice.read(settings);
        List<String> sources = choice.resolve(devices);
        target.accept(sources);
        entries.put(settings.file().name(), new Entry(settings, choice, sources, target));
        sourceHints.put(settings);
        labelHints = null;
    }

    synchronized void remove(ConfigFile file) {
        entries.remove(file.name());
        sourceHints.remove(file);
        labelHints = null;
    }

    /** Takes the labels of all devices, by name. */
    synchronized void devicesChanged(Map<String, Map<String, String>> current) {
        devices = current;
        labelHints = null;
        entries.replaceAll((name, entry) -> {
            List<String> sources = entry.choice().resolve(current);
            if (!sources.equals(entry.sources())) {
                entry.target().accept(sources);
            }
            return new Entry(entry.settings(), entry.choice(), sources, entry.target());
        });
    }

    synchronized List<ConfigException> hints() {
        if (labelHints == null) {
            labelHints = entries.values().stream()
                    .flatMap(entry -> entry.choice().labels().hint(entry.settings(), devices.values()).stream())
                    .toList();
        }
        return Stream.concat(sourceHints.current().stream(), labelHints.stream())
                .toList();
    }
}
