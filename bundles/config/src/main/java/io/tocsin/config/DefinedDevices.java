package io.tocsin.config;

import io.tocsin.api.Registration;
import io.tocsin.internal.status.DeviceDirectory;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The names and labels of the devices that all sources of configuration define. Thread-safe. */
public final class DefinedDevices implements DeviceDirectory, AutoCloseable {
    /** The kind of configuration that defines a device. */
    public static final String PID = "io.tocsin.device";

    private static final Logger LOG = LoggerFactory.getLogger(DefinedDevices.class);

    private final ConfigFiles files;
    private final BooleanSupplier shuttingDown;
    private final List<Consumer<Map<String, Map<String, String>>>> listeners = new CopyOnWriteArrayList<>();
    private final Registration watch;
    private Map<String, ConfigDefinition> definitions = Map.of();
    private Map<String, Map<String, String>> expected = Map.of();
    private volatile Map<String, Map<String, String>> devices = Map.of();

    /** While {@code shuttingDown} is true no device is removed, because its source is only stopping with Karaf. */
    public DefinedDevices(ConfigFiles files, BooleanSupplier shuttingDown) {
        this.files = files;
        this.shuttingDown = shuttingDown;
        watch = files.watchDefinitions(PID, changed -> refresh());
    }

    /** Lists these devices too unless they are defined, because their source has not started yet. */
    public synchronized void expect(Map<String, Map<String, String>> labelsByName) {
        expected = Map.copyOf(labelsByName);
        publish(files.definitions(PID));
    }

    @Override
    public Map<String, Map<String, String>> devices() {
        return devices;
    }

    @Override
    public synchronized Registration watch(Consumer<Map<String, Map<String, String>>> listener) {
        refresh();
        listeners.add(listener);
        listener.accept(devices);
        return () -> {
            synchronized (this) {
                listeners.remove(listener);
            }
        };
    }

    @Override
    @SuppressWarnings("ReferenceEquality")
    public synchronized void refresh() {
        Map<String, ConfigDefinition> current = files.definitions(PID);
        if (current != definitions) {
            publish(current);
        }
    }

    @Override
    public void close() {
        watch.close();
    }

    private void publish(Map<String, ConfigDefinition> current) {
        Map<String, Map<String, String>> next = new HashMap<>(shuttingDown.getAsBoolean() ? devices : expected);
        current.forEach((name, definition) -> {
            if (isSourceName(name)) {
                Map<String, String> known = definition.equals(definitions.get(name)) ? devices.get(name) : null;
                next.put(name, known == null ? Labels.of(definition) : known);
            }
        });
        definitions = current;
        if (next.equals(devices)) {
            return;
        }
        devices = Collections.unmodifiableMap(next);
        for (Consumer<Map<String, Map<String, String>>> listener : listeners) {
            try {
                listener.accept(devices);
            } catch (RuntimeException e) {
                LOG.error("A listener to the devices failed", e);
            }
        }
    }

    /** No device may have the other names. With a label, they would open all sources or Tocsin's own to a role. */
    private static boolean isSourceName(String name) {
        return !name.isEmpty() && !name.contains("*") && !name.equals("tocsin");
    }
}
