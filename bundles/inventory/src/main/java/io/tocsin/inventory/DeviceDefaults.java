package io.tocsin.inventory;

import io.tocsin.config.Labels;
import io.tocsin.config.Settings;
import io.tocsin.southbound.settings.DeviceEndpoint;
import io.tocsin.southbound.settings.DeviceSettings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The keys of a device that an inventory's file gives, for the rows that do not. */
record DeviceDefaults(Map<String, String> values) {

    /** A row that gives one of these keys drops the defaults that cannot stand beside it. */
    private static final Map<String, List<String>> ALTERNATIVES = Map.of(
            "password", List.of("password.file"),
            "password.file", List.of("password"),
            "xpath", List.of("subtree"),
            "subtree", List.of("xpath"));

    static DeviceDefaults of(Settings inventory) {
        Map<String, String> values = new HashMap<>();
        inventory.values().forEach((key, value) -> {
            if (DeviceSettings.KIND.accepts(key)) {
                values.put(key.startsWith(Labels.FAMILY) ? Labels.normalizeKey(key) : key, value);
            }
        });
        return new DeviceDefaults(values);
    }

    /** Returns the keys of a row's device. */
    Map<String, String> applyTo(Map<String, String> row) {
        Map<String, String> keys = new HashMap<>(values);
        row.keySet().forEach(key -> ALTERNATIVES.getOrDefault(key, List.of()).forEach(keys::remove));
        if (DeviceEndpoint.hasPort(row.getOrDefault("host", ""))) {
            keys.remove("port");
        }
        if ("true".equalsIgnoreCase(row.get("callhome"))) {
            keys.remove("host");
        }
        if (row.containsKey("port")
                && !row.containsKey("host")
                && DeviceEndpoint.hasPort(keys.getOrDefault("host", ""))) {
            keys.computeIfPresent("host", (key, host) -> host.substring(0, host.lastIndexOf(':')));
        }
        if (!keys.containsKey("xpath") && !row.containsKey("xpath")) {
            keys.keySet().removeIf(key -> key.startsWith("namespace."));
        }
        keys.putAll(row);
        return keys;
    }

    /** Leaves out the values, which may be secrets. */
    @Override
    public String toString() {
        return values.keySet().toString();
    }
}
