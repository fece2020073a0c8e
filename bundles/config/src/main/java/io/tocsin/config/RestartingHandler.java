package io.tocsin.config;

import io.tocsin.api.Registration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The handler behind {@link ConfigFiles#run}. It stops what a file started before it starts the file's new version. */
final class RestartingHandler implements ConfigHandler {
    private record Running(Settings settings, Registration stop) {}

    private final ConfigFiles.Starter starter;
    private final Map<String, Running> byName = new HashMap<>();

    RestartingHandler(ConfigFiles.Starter starter) {
        this.starter = starter;
    }

    @Override
    public void apply(Settings settings) throws ConfigException {
        Running old = byName.get(settings.file().name());
        if (old == null || !old.settings().hasSameValues(settings)) {
            remove(settings.file());
            byName.put(settings.file().name(), new Running(settings, starter.start(settings)));
        }
    }

    @Override
    public void remove(ConfigFile file) {
        Running old = byName.remove(file.name());
        if (old != null) {
            old.stop().close();
        }
    }

    void stopAll() {
        List.copyOf(byName.values())
                .forEach(running -> remove(running.settings().file()));
    }
}
