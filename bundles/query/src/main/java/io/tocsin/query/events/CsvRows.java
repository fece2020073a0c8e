package io.tocsin.query.events;

import io.tocsin.internal.text.Texts;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Writes events and counts as the CSV of RFC 4180, for spreadsheets. No cell is a formula, and none holds a line break or
 * another control character. Since that has to be done here anyway, a library would add only the doubling of quotes.
 */
final class CsvRows {
    /** A cell of Excel holds 32,767 characters. */
    static final int MAX_CELL_LENGTH = 32_000;

    /** Spreadsheets skip leading spaces, and some take the full-width forms of these signs for the signs themselves. */
    private static final Pattern FORMULA = Pattern.compile("\\h*+[=+\\-@\uFF1D\uFF0B\uFF0D\uFF20]");

    private static final Pattern NEEDS_QUOTES = Pattern.compile("[\",; ]");

    private CsvRows() {}

    static String of(String... cells) {
        return Stream.of(cells).map(CsvRows::cell).collect(Collectors.joining(",", "", "\r\n"));
    }

    private static String cell(String value) {
        String text = Texts.shorten(Texts.printable(value), MAX_CELL_LENGTH);
        String safe = FORMULA.matcher(text).lookingAt() ? "'" + text : text;
        return NEEDS_QUOTES.matcher(safe).find() ? '"' + safe.replace("\"", "\"\"") + '"' : safe;
    }
}
