package io.tocsin.inventory.source;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import de.siegmar.fastcsv.writer.CsvWriter;
import io.tocsin.config.Settings;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Rows and their defaults as they are kept across a restart: a CSV text whose first
 * record is the format's number, whose second has the word {@code defaults} and their keys and values in turn, and whose others each have a
 * row's name, place and problem, and then its keys and values in turn.
 */
public record StoredRows(Map<String, String> defaults, List<InventoryRow> rows) {
    private static final String FORMAT = "1";
    private static final int ROW_KEYS_START = 3;

    /** Returns the text to store. It leaves out the shared password, which may come from a vault and stays there. */
    public String format() {
        Map<String, String> stored = new HashMap<>(defaults);
        stored.keySet().removeIf(Settings::isSecretKey);
        StringWriter text = new StringWriter();
        try (CsvWriter out = CsvWriter.builder().build(text)) {
            out.writeRecord(FORMAT);
            out.writeRecord(cells(List.of("defaults"), stored));
            rows.forEach(row -> out.writeRecord(cells(List.of(row.name(), row.place(), row.problem()), row.values())));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }

    public static StoredRows parse(String text) throws IOException {
        try (CsvReader<CsvRecord> reader = CsvReader.builder()
                .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
                .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
                .ofCsvRecord(text)) {
            List<List<String>> records =
                    reader.stream().map(CsvRecord::getFields).toList();
            if (!records.get(0).equals(List.of(FORMAT))) {
                throw new IOException("they are stored in a later format");
            }
            return new StoredRows(
                    keys(records.get(1), 1),
                    records.stream()
                            .skip(2)
                            .map(cells -> new InventoryRow(
                                    cells.get(0), cells.get(1), keys(cells, ROW_KEYS_START), cells.get(2)))
                            .toList());
        } catch (CsvParseException | IndexOutOfBoundsException e) {
            throw new IOException("what is stored of them is damaged", e);
        }
    }

    /** Leaves out the values, which may be secrets. */
    @Override
    public String toString() {
        return rows.size() + " rows";
    }

    private static List<String> cells(List<String> first, Map<String, String> keys) {
        List<String> cells = new ArrayList<>(first);
        new TreeMap<>(keys).forEach((key, value) -> Collections.addAll(cells, key, value));
        return cells;
    }

    private static Map<String, String> keys(List<String> cells, int start) {
        Map<String, String> keys = new HashMap<>();
        for (int at = start; at < cells.size(); at += 2) {
            keys.put(cells.get(at), cells.get(at + 1));
        }
        return keys;
    }
}
