package io.tocsin.inventory.source;

import java.util.List;

/**
 * One reading of a list.
 *
 * @param hints what is probably a mistake in the list as a whole, although its rows can be used
 * @param missingKeys the keys of labels whose column is asked for and is not there
 */
public record InventoryContents(List<InventoryRow> rows, List<String> hints, List<String> missingKeys) {}
