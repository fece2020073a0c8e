package io.tocsin.inventory;

import io.tocsin.api.Registration;
import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.ConfigHandler;
import io.tocsin.config.ConfigKind;
import io.tocsin.config.ConfigProblems;
import io.tocsin.config.Settings;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.log.StateStore;
import io.tocsin.internal.status.MetricSample;
import io.tocsin.internal.status.MetricSource;
import io.tocsin.inventory.source.InventorySource;
import io.tocsin.southbound.settings.DeviceSettings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Applies the files {@code io.tocsin.inventory-NAME.cfg}, and gives the devices of all of them to the configuration.
 * That applies only the definitions which have changed, so an edit disturbs only its own rows.
 */
final class InventorySet implements ConfigHandler, MetricSource, AutoCloseable {
    static final String PID = "io.tocsin.inventory";
    static final ConfigKind KIND = ConfigKind.named(PID, InventoryConfig.class).withKeysOf(DeviceSettings.KIND);

    private static final Logger LOG = LoggerFactory.getLogger(InventorySet.class);
    private static final int MAX_PROBLEMS_PER_INVENTORY = 20;

    private final ConfigFiles files;
    private final StateStore state;
    private final FilterEngine filters;
    private final ConfigFiles.Source devices;
    private final ConfigProblems.Reporter problems;

    /** Where two inventories have the same device, the one whose name sorts first wins. */
    private final Map<String, Inventory> inventories = new ConcurrentSkipListMap<>();

    private final Map<String, InventoryReader> readers = new ConcurrentHashMap<>();
    private final Registration watch;
    private volatile List<MetricSample> samples = List.of();

    /** Loads the inventories that exist before it returns. */
    InventorySet(ConfigFiles files, StateStore state, FilterEngine filters) {
        this.files = files;
        this.state = state;
        this.filters = filters;
        devices = files.openSource(ConfigFiles.Precedence.INVENTORY);
        problems = files.problems().newReporter();
        forgetAllBut(files.definitions(PID).keySet());
        watch = files.watch(KIND, this);
    }

    @Override
    public void apply(Settings settings) throws ConfigException {
        InventorySource source = InventorySources.open(settings, files);
        InventoryReader reader =
                new InventoryReader(stopReading(settings.file()), source, DeviceDefaults.of(settings), this::publish);
        readers.put(settings.file().name(), reader);
        reader.start();
        publish();
    }

    @Override
    public void reject(ConfigDefinition definition, ConfigException problem) {
        Map<String, String> keys;
        try {
            keys = definition.text();
        } catch (ConfigException listedAlready) {
            keys = Map.of();
        }
        stopReading(definition.file()).reject(keys);
        publish();
    }

    @Override
    public void remove(ConfigFile file) {
        stopReading(file).forget();
        inventories.remove(file.name());
        publish();
    }

    @Override
    public List<MetricSample> metrics() {
        return samples;
    }

    @Override
    public void close() {
        watch.close();
        readers.values().forEach(InventoryReader::close);
        devices.close();
        problems.clear();
    }

    private Inventory stopReading(ConfigFile file) {
        Optional.ofNullable(readers.remove(file.name())).ifPresent(InventoryReader::close);
        return inventories.computeIfAbsent(file.name(), name -> new Inventory(file, state, filters));
    }

    private synchronized void publish() {
        Map<String, ConfigDefinition> definitions = new HashMap<>();
        List<ConfigException> all = new ArrayList<>();
        for (Inventory inventory : inventories.values()) {
            List<ConfigException> own = inventory.addDevicesTo(definitions);
            own.stream().limit(MAX_PROBLEMS_PER_INVENTORY).forEach(all::add);
            if (own.size() > MAX_PROBLEMS_PER_INVENTORY) {
                all.add(inventory
                        .file()
                        .problem((own.size() - MAX_PROBLEMS_PER_INVENTORY) + " more rows are left out"));
            }
        }
        devices.set(definitions.values());
        problems.set(all);
        samples = inventories.values().stream()
                .map(inventory ->
                        inventory.metrics(readers.containsKey(inventory.file().name())))
                .toList();
    }

    /** Drops what is stored for inventories whose files were deleted while Tocsin was stopped. */
    private void forgetAllBut(Set<String> names) {
        try {
            for (String stored : state.all(Inventory.TABLE).keySet()) {
                if (!names.contains(stored)) {
                    state.remove(Inventory.TABLE, stored);
                }
            }
        } catch (IOException e) {
            LOG.warn("Could not look for the stored devices of inventories that are gone: {}", e.getMessage());
        }
    }
}
