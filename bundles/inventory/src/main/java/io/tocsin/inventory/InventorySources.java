package io.tocsin.inventory;

import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.Settings;
import io.tocsin.inventory.csv.CsvSource;
import io.tocsin.inventory.opendaylight.OpenDaylightSource;
import io.tocsin.inventory.source.InventorySource;

/** Chooses the source that an inventory's file asks for. */
final class InventorySources {
    private InventorySources() {}

    /** Checks the source's keys, and does not read the list. */
    static InventorySource open(Settings settings, ConfigFiles files) throws ConfigException {
        if (settings.family(OpenDaylightSource.KEY_PREFIX).isEmpty()) {
            return CsvSource.of(settings);
        }
        for (String key : settings.values().keySet()) {
            if (key.equals("file") || key.equals("encoding") || key.startsWith("columns.")) {
                throw settings.problem(key, "is for a CSV file, and cannot stand beside the keys of OpenDaylight");
            }
        }
        return new OpenDaylightSource(settings, files);
    }
}
