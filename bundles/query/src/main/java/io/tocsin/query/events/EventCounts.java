package io.tocsin.query.events;

import io.tocsin.json.JsonObject;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The result of a {@link CountQuery}.
 *
 * @param by what the keys are, or empty if there is only the total
 * @param rows in the order of time if the keys are times, and otherwise with the largest count first
 * @param total how many events matched, including those of the rows that a limit left out
 * @param losses in how many places events could not be read or judged, so that the counts may be too low
 */
public record EventCounts(String by, List<Row> rows, long total, long losses) {
    /**
     * The number of events that have one key.
     *
     * @param key empty for the events that lack the leaf, whose row comes last
     */
    public record Row(Optional<String> key, long count) {}

    /** Returns an object for each row. Its keys are promised to users. */
    public Stream<JsonObject> json() {
        return rows.stream().map(row -> new JsonObject().put("key", row.key()).put("count", row.count()));
    }

    /** Returns the lines of a CSV file, with their line ends. */
    public Stream<String> csv() {
        return Stream.concat(
                Stream.of(CsvRows.of("key", "count")),
                rows.stream().map(row -> CsvRows.of(row.key().orElse(""), Long.toString(row.count()))));
    }
}
