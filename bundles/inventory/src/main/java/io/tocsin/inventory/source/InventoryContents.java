package io.tocsin.inventory.source;

import java.util.List;

/**
 * One reading of a list.
 *
 * @param hints what is probably a mistake in the list as a whole, although its rows can be used
 */
public record InventoryContents(List<InventoryRow> rows, List<String> hints) {}
