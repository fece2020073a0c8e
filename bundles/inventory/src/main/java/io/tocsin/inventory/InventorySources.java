package io.tocsin.inventory;

import io.tocsin.config.ConfigException;
import io.tocsin.config.Settings;
import io.tocsin.inventory.csv.CsvSource;
import io.tocsin.inventory.source.InventorySource;

/** Chooses the source that an inventory's file asks for. */
final class InventorySources {
    private InventorySources() {}

    /** Checks the source's keys, and does no I/O. */
    static InventorySource open(Settings settings) throws ConfigException {
        return CsvSource.of(settings);
    }
}
