package io.tocsin.inventory.bundles;

import io.tocsin.api.RefusedException;
import io.tocsin.api.device.DeviceDefinition;
import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.DefinedDevices;
import io.tocsin.config.Labels;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.log.StateStore;
import io.tocsin.internal.text.Texts;
import io.tocsin.inventory.source.InventoryRow;
import io.tocsin.inventory.source.InventorySource;
import io.tocsin.inventory.source.StoredRows;
import io.tocsin.runtime.Deadlines;
import io.tocsin.runtime.Threads;
import io.tocsin.southbound.settings.DeviceSettings;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The devices that other bundles have added. Their keys are held in memory only.
 *
 * <p>After a restart, a bundle adds its devices some time after Tocsin has started. So their names and labels are
 * stored, and the directory lists them until they return or a timeout passes. Otherwise each restart would count as
 * their removal, and consumers of a stream that goes by labels would pass over their stored events. Thread-safe.
 */
public final class BundleDevices implements AutoCloseable {
    /** How long after a start the devices of the last run are waited for. */
    public static final Duration RETURN_TIMEOUT = Duration.ofMinutes(2);

    static final String TABLE = "bundle-devices";
    static final String KEY = "labels";

    private static final Logger LOG = LoggerFactory.getLogger(BundleDevices.class);
    private static final Duration STOP_TIMEOUT = Duration.ofSeconds(5);

    /** Changes are gathered for this long, so that adding thousands of devices does not apply them all each time. */
    private static final Duration BATCH_DELAY = Duration.ofMillis(50);

    private record Entry(Object owner, ConfigDefinition definition, Map<String, String> labels) {}

    private final StateStore state;
    private final FilterEngine filters;
    private final DefinedDevices directory;
    private final ConfigFiles.Source source;
    private final ScheduledExecutorService executor =
            Threads.scheduler(1, Threads.factory("tocsin-bundle-devices", BundleDevices.class));
    private final Map<String, Entry> entries = new HashMap<>();
    private final Map<String, Map<String, String>> expected = new HashMap<>();
    private Map<String, Map<String, String>> stored;
    private boolean scheduled;

    @SuppressWarnings("FutureReturnValueIgnored")
    public BundleDevices(
            ConfigFiles files,
            StateStore state,
            FilterEngine filters,
            DefinedDevices directory,
            Duration returnTimeout) {
        this.state = state;
        this.filters = filters;
        this.directory = directory;
        source = files.openSource(ConfigFiles.Precedence.BUNDLE);
        stored = load();
        expected.putAll(stored);
        directory.expect(expected);
        executor.schedule(this::stopExpecting, returnTimeout.toMillis(), TimeUnit.MILLISECONDS);
    }

    /** Adds or replaces a device of an owner. {@code origin} names the owner for operators. */
    void add(Object owner, String origin, DeviceDefinition device) {
        ConfigDefinition definition =
                ConfigDefinition.ofText(new ConfigFile(DefinedDevices.PID, device.name(), origin), device.keys());
        try {
            DeviceSettings.read(DeviceSettings.KIND.read(definition), filters);
        } catch (ConfigException e) {
            throw new RefusedException(
                    RefusedException.Reason.INVALID_DEVICE,
                    "device " + Texts.quote(device.name()) + " of " + e.getMessage());
        }
        synchronized (this) {
            Entry old = entries.get(device.name());
            if (old != null && !old.owner().equals(owner)) {
                throw new RefusedException(
                        RefusedException.Reason.NAME_TAKEN,
                        "device " + Texts.quote(device.name()) + " was added by "
                                + old.definition().file().origin());
            }
            if (old == null && entries.size() >= InventorySource.MAX_ROWS) {
                throw new RefusedException(
                        RefusedException.Reason.UNAVAILABLE,
                        "bundles have added " + entries.size() + " devices, which is the limit");
            }
            entries.put(device.name(), new Entry(owner, definition, Labels.of(definition)));
            expected.remove(device.name());
            schedulePublishing();
        }
    }

    synchronized boolean remove(Object owner, String name) {
        Entry entry = entries.get(name);
        if (entry == null || !entry.owner().equals(owner)) {
            return false;
        }
        entries.remove(name);
        schedulePublishing();
        return true;
    }

    synchronized void removeAll(Object owner) {
        if (entries.values().removeIf(entry -> entry.owner().equals(owner))) {
            schedulePublishing();
        }
    }

    /** Stops without storing anything more, so that the devices are expected at the next start. */
    @Override
    public void close() {
        Threads.stop(executor, Deadlines.after(STOP_TIMEOUT));
        source.close();
    }

    private synchronized void stopExpecting() {
        expected.clear();
        schedulePublishing();
    }

    @SuppressWarnings("FutureReturnValueIgnored")
    private void schedulePublishing() {
        if (!scheduled) {
            scheduled = true;
            executor.schedule(this::publish, BATCH_DELAY.toMillis(), TimeUnit.MILLISECONDS);
        }
    }

    private void publish() {
        List<Entry> current;
        Map<String, Map<String, String>> labelsByName;
        synchronized (this) {
            scheduled = false;
            current = List.copyOf(entries.values());
            labelsByName = new HashMap<>(expected);
        }
        source.set(current.stream().map(Entry::definition).toList());
        directory.expect(labelsByName);
        current.forEach(entry -> labelsByName.put(entry.definition().file().name(), entry.labels()));
        if (!labelsByName.equals(stored)) {
            store(labelsByName);
        }
    }

    private void store(Map<String, Map<String, String>> labelsByName) {
        List<InventoryRow> rows = new ArrayList<>();
        labelsByName.forEach((name, labels) -> rows.add(InventoryRow.of(name, "", labels)));
        try {
            state.put(TABLE, KEY, new StoredRows(Map.of(), rows).format());
            stored = labelsByName;
        } catch (IOException e) {
            LOG.warn("Could not store the names of the devices that bundles added: {}", e.getMessage());
        }
    }

    private Map<String, Map<String, String>> load() {
        try {
            Optional<String> text = state.get(TABLE, KEY);
            return text.isEmpty()
                    ? Map.of()
                    : StoredRows.parse(text.get()).rows().stream()
                            .collect(Collectors.toMap(InventoryRow::name, InventoryRow::values));
        } catch (IOException e) {
            LOG.warn("Could not read the names of the devices that bundles added: {}", e.getMessage());
            return Map.of();
        }
    }
}
