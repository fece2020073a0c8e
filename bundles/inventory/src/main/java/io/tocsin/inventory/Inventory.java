package io.tocsin.inventory;

import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.DefinedDevices;
import io.tocsin.config.Settings;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.log.StateStore;
import io.tocsin.internal.status.MetricSample;
import io.tocsin.internal.text.Texts;
import io.tocsin.inventory.source.InventoryContents;
import io.tocsin.inventory.source.InventoryRow;
import io.tocsin.inventory.source.InventorySource;
import io.tocsin.inventory.source.StoredRows;
import io.tocsin.southbound.settings.DeviceSettings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The devices of one inventory. It holds the last good rows, in memory and in the node's state, and keeps them while
 * its list or its own file is missing, empty or wrong. Thread-safe.
 */
final class Inventory {
    /** The table of the node's state that holds each inventory's last good snapshot. */
    static final String TABLE = "inventories";

    private static final Logger LOG = LoggerFactory.getLogger(Inventory.class);

    private record Snapshot(DeviceDefaults defaults, List<InventoryRow> rows) {}

    private final ConfigFile file;
    private final StateStore state;
    private final FilterEngine filters;
    private Snapshot snapshot = new Snapshot(new DeviceDefaults(Map.of()), List.of());
    private String storedText = "";
    private List<String> hints = List.of();
    private Optional<String> failure = Optional.empty();
    private Optional<String> storeFailure = Optional.empty();
    private boolean hasDefaults;

    /** Starts with what was stored, if anything. */
    Inventory(ConfigFile file, StateStore state, FilterEngine filters) {
        this.file = file;
        this.state = state;
        this.filters = filters;
        try {
            storedText = state.get(TABLE, file.name()).orElse("");
            if (!storedText.isEmpty()) {
                StoredRows stored = StoredRows.parse(storedText);
                snapshot = new Snapshot(new DeviceDefaults(stored.defaults()), stored.rows());
            }
        } catch (IOException e) {
            storeFailure = Optional.of("cannot read its last good devices: " + e.getMessage());
        }
    }

    /** Takes a new reading of the list, unless it is unusable as a whole. Returns whether anything has changed. */
    synchronized boolean accept(DeviceDefaults defaults, InventoryContents contents, String location) {
        Snapshot next = new Snapshot(defaults, contents.rows());
        Optional<String> refusal = next.rows().size() > InventorySource.MAX_ROWS
                ? Optional.of("has more than " + InventorySource.MAX_ROWS + " rows; split it")
                : mistakeOfEveryRow(next).map(mistake -> "has no usable row: " + mistake);
        refusal = refusal.or(() -> lostLabel(contents));
        if (refusal.isPresent()) {
            return fail(defaults, location + " " + refusal.get());
        }
        List<String> nextHints =
                contents.hints().stream().map(hint -> location + " " + hint).toList();
        boolean hadOtherProblems = failure.isPresent() || !hints.equals(nextHints);
        failure = Optional.empty();
        hints = nextHints;
        return replace(next) || hadOtherProblems;
    }

    /** Notes that the list cannot be read. New defaults still apply, so a password can be changed meanwhile. */
    synchronized boolean fail(DeviceDefaults defaults, String cause) {
        boolean isNew = !failure.equals(Optional.of(cause));
        failure = Optional.of(cause);
        Snapshot next = new Snapshot(defaults, snapshot.rows());
        if (!next.equals(snapshot) && mistakeOfEveryRow(next).isEmpty()) {
            return replace(next) || isNew;
        }
        return restoreSecrets(defaults.values()) || isNew;
    }

    /** Notes that the inventory's own file is wrong. That problem is listed already, so this one's are dropped. */
    synchronized void reject(Map<String, String> keysOfWrongFile) {
        failure = Optional.empty();
        hints = List.of();
        restoreSecrets(keysOfWrongFile);
    }

    /** Forgets the stored devices. */
    synchronized void forget() {
        try {
            state.remove(TABLE, file.name());
        } catch (IOException e) {
            LOG.warn("Could not forget the devices of {}", file.fileName(), e);
        }
    }

    /**
     * Adds the inventory's devices to those of the inventories before it, and returns what is wrong with it apart from
     * the mistakes of its devices, which are listed with those.
     */
    synchronized List<ConfigException> addDevicesTo(Map<String, ConfigDefinition> devices) {
        List<ConfigException> problems = new ArrayList<>();
        String kept = snapshot.rows().isEmpty() ? "" : "; its last good devices are kept";
        failure.ifPresent(cause -> problems.add(file.problem(cause + kept)));
        storeFailure.ifPresent(cause -> problems.add(file.hint(cause)));
        hints.forEach(hint -> problems.add(file.hint(hint)));
        for (InventoryRow row : snapshot.rows()) {
            ConfigDefinition device = definition(snapshot.defaults(), row);
            ConfigDefinition earlier = row.name().isEmpty() ? null : devices.putIfAbsent(row.name(), device);
            if (row.name().isEmpty()) {
                problems.add(device.file().problem(row.problem()));
            } else if (earlier != null) {
                problems.add(device.file()
                        .problem(Texts.quote(row.name()) + " is left out, because "
                                + earlier.file().origin() + " has that name"));
            }
        }
        return problems;
    }

    ConfigFile file() {
        return file;
    }

    synchronized MetricSample metrics(boolean fileIsRight) {
        return new MetricSample("inventory")
                .label("inventory", file.name())
                .flag("up", fileIsRight && failure.isEmpty(), "0 while the inventory runs on its last good devices.")
                .gauge("rows", snapshot.rows().size(), "Rows of the last good list, wrong ones included.");
    }

    /** Labels choose devices for access rules and streams, so a renamed column must not change them all at once. */
    private Optional<String> lostLabel(InventoryContents contents) {
        return contents.missingKeys().stream()
                .filter(key ->
                        snapshot.rows().stream().anyMatch(row -> row.values().containsKey(key)))
                .findFirst()
                .map(key ->
                        "no longer has the column of " + Texts.quote(key) + "; restore it, or change columns.labels");
    }

    private boolean replace(Snapshot next) {
        hasDefaults = true;
        if (next.equals(snapshot) && storeFailure.isEmpty()) {
            return false;
        }
        snapshot = next;
        String text = new StoredRows(next.defaults().values(), next.rows()).format();
        try {
            if (!text.equals(storedText)) {
                state.put(TABLE, file.name(), text);
                storedText = text;
            }
            storeFailure = Optional.empty();
        } catch (IOException e) {
            storeFailure = Optional.of("cannot store its devices for the next start: " + e.getMessage());
        }
        return true;
    }

    /** The stored defaults lack the password. If Tocsin starts with a file that cannot be used, it comes from there. */
    private boolean restoreSecrets(Map<String, String> keys) {
        if (hasDefaults) {
            return false;
        }
        Map<String, String> values = new HashMap<>(snapshot.defaults().values());
        keys.forEach((given, value) -> {
            String key = given.toLowerCase(Locale.ROOT);
            if (Settings.isSecretKey(key)
                    && DeviceSettings.KIND.keys().contains(key)
                    && !values.containsKey(key + ".file")) {
                values.put(key, value);
            }
        });
        boolean changed = !values.equals(snapshot.defaults().values());
        snapshot = new Snapshot(new DeviceDefaults(values), snapshot.rows());
        return changed;
    }

    /** A mistake that all of several rows share is in the defaults or the headings, and is one problem, not thousands. */
    private Optional<String> mistakeOfEveryRow(Snapshot candidate) {
        Set<String> mistakes = new HashSet<>();
        int checked = 0;
        for (InventoryRow row : candidate.rows()) {
            if (!row.problem().isEmpty()) {
                continue;
            }
            ConfigDefinition device = definition(candidate.defaults(), row);
            try {
                DeviceSettings.read(DeviceSettings.KIND.read(device), filters);
                return Optional.empty();
            } catch (ConfigException e) {
                mistakes.add(e.getMessage()
                        .substring(Texts.printable(e.file() + ": ").length()));
                checked++;
            }
        }
        if (checked == 0) {
            return candidate.rows().stream().findFirst().map(row -> row.place() + " " + row.problem());
        }
        return checked > 1 && mistakes.size() == 1 ? mistakes.stream().findFirst() : Optional.empty();
    }

    private ConfigDefinition definition(DeviceDefaults defaults, InventoryRow row) {
        ConfigFile device =
                new ConfigFile(DefinedDevices.PID, row.name(), "inventory " + file.name() + ", " + row.place());
        return row.problem().isEmpty()
                ? ConfigDefinition.ofText(device, defaults.applyTo(row.values()))
                : ConfigDefinition.unreadable(device, row.problem());
    }
}
