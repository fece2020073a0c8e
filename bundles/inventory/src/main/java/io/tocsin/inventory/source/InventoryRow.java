package io.tocsin.inventory.source;

import java.util.Map;

/**
 * One device of a list.
 *
 * @param name empty if the row is so wrong that it names no device
 * @param place where the operator finds the row, such as {@code devices.csv line 4}
 * @param values the keys of a device's file that the row gives
 * @param problem why the row cannot be used, or else empty
 */
public record InventoryRow(String name, String place, Map<String, String> values, String problem) {

    public static InventoryRow of(String name, String place, Map<String, String> values) {
        return new InventoryRow(name, place, Map.copyOf(values), "");
    }

    /** Returns a row whose device, if it has a name, is listed as invalid. */
    public static InventoryRow wrong(String name, String place, String problem) {
        return new InventoryRow(name, place, Map.of(), problem);
    }

    /** Leaves out the values, which may be secrets. */
    @Override
    public String toString() {
        return name + " (" + place + ")";
    }
}
