/** Reads a list of devices from a CSV file, as spreadsheets and inventory tools save it. */
@NullMarked
package io.tocsin.inventory.csv;

import org.jspecify.annotations.NullMarked;
