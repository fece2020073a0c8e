package io.tocsin.inventory.csv;

import io.tocsin.config.Labels;
import io.tocsin.internal.text.Texts;
import io.tocsin.inventory.source.InventoryContents;
import io.tocsin.inventory.source.InventoryRow;
import io.tocsin.inventory.source.InventorySource;
import io.tocsin.southbound.settings.DeviceSettings;
import java.io.IOException;
import java.text.Normalizer;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Turns the text of a CSV file into rows of devices. A message of its exceptions follows the file's name. */
final class CsvInventory {
    private static final List<Character> SEPARATORS = List.of(',', ';', '\t', '|');
    private static final int MAX_TITLE_LINES = 50;
    private static final Pattern PREFIX_LENGTH = Pattern.compile("/\\d{1,3}$");

    /** A spreadsheet or a data frame can give a column of whole numbers decimals. "2.000" might be 2000, and is left. */
    private static final Pattern WHOLE_NUMBER = Pattern.compile("(\\d++)[.,]0{1,2}");

    private static final Pattern FORMULA_ERROR = Pattern.compile("#(?:N/A|[A-Z/0]++[!?])");
    private static final Pattern ROW_NUMBER = Pattern.compile("#\\d++");
    private static final Pattern LINE_BREAK = Pattern.compile("\\s*\n\\s*");

    /** A spreadsheet saves its truth values in its own language. */
    private static final Set<String> TRUE_WORDS =
            Set.of("yes", "y", "on", "1", "wahr", "ja", "vrai", "oui", "verdadero", "vero", "waar");

    private static final Set<String> FALSE_WORDS =
            Set.of("no", "n", "off", "0", "falsch", "nein", "faux", "non", "falso", "onwaar");

    private final String file;
    private final CsvHeadings headings;
    private final Map<String, Integer> columnsByKey;

    private CsvInventory(String file, CsvHeadings headings) throws IOException {
        this.file = file;
        this.headings = headings;
        columnsByKey = headings.columnsByKey();
    }

    /** Reads the rows below the headings. A file without any is refused, as it is more often a slip than an intent. */
    static InventoryContents read(String text, String file, CsvOptions options) throws IOException {
        if (text.isBlank()) {
            throw new IOException("is empty");
        }
        CsvHeadings best = null;
        char bestSeparator = ',';
        for (char separator : SEPARATORS) {
            for (CsvLine line : CsvLine.parse(text, separator, MAX_TITLE_LINES + 1)) {
                CsvHeadings candidate = new CsvHeadings(line, options);
                if (candidate.score() > (best == null ? 0 : best.score())) {
                    best = candidate;
                    bestSeparator = separator;
                }
            }
        }
        if (best == null) {
            throw new IOException("has no line with the headings "
                    + Texts.quote(options.nameColumn().orElse("name")) + " and "
                    + Texts.quote(options.hostColumn().orElse("host"))
                    + "; add one, or give the file's own headings in columns.name and columns.host");
        }
        return new CsvInventory(file, best).contents(text, bestSeparator);
    }

    private InventoryContents contents(String text, char separator) throws IOException {
        int limit = 2 * InventorySource.MAX_ROWS;
        List<CsvLine> lines = CsvLine.parse(text, separator, limit);
        if (lines.size() == limit) {
            throw new IOException("has more than " + InventorySource.MAX_ROWS + " rows; split it");
        }
        List<CsvLine> body = lines.stream()
                .filter(line -> line.number() > headings.line().number())
                .filter(line ->
                        !isComment(line) && !line.cells().equals(headings.line().cells()))
                .toList();
        // Some programs end every row with a separator. Otherwise even an empty cell too many shows a stray one.
        int width = headings.line().cells().size();
        boolean padded =
                body.stream().filter(line -> line.cells().size() > width).count() * 2 > body.size();
        List<InventoryRow> rows = body.stream()
                .map(line -> row(line, padded ? line.width() : line.cells().size()))
                .toList();
        if (rows.isEmpty()) {
            throw new IOException("has no rows below its headings");
        }
        return new InventoryContents(rows, headings.hints(), headings.missingLabelKeys());
    }

    private static boolean isComment(CsvLine line) {
        String first = line.cell(0);
        if (first.startsWith("```")) {
            // The list was copied from a chat or a wiki, with the fence around it.
            return true;
        }
        return first.startsWith("#")
                && !ROW_NUMBER.matcher(first).matches()
                && !FORMULA_ERROR.matcher(first).matches();
    }

    private InventoryRow row(CsvLine line, int cells) {
        String place = file + " " + line;
        String host = PREFIX_LENGTH.matcher(line.cell(headings.hostColumn())).replaceFirst("");
        String name = headings.nameColumn() == headings.hostColumn() ? host : line.cell(headings.nameColumn());
        if (FORMULA_ERROR.matcher(name).matches()) {
            return InventoryRow.wrong("", place, "the name " + Texts.quote(name) + " is the error of a formula");
        }
        if (line.hasStrayQuote()) {
            return InventoryRow.wrong(name, place, "has a quote that is not closed at the end of its cell");
        }
        // The cells after the extra separator are in the wrong columns, so a secret could become a label.
        if (cells > headings.line().cells().size()) {
            return InventoryRow.wrong(
                    name,
                    place,
                    "has " + cells + " cells under "
                            + headings.line().cells().size()
                            + " headings; a cell that holds the separator needs quotes");
        }
        if (name.isEmpty()) {
            return InventoryRow.wrong("", place, "has no name" + (host.isEmpty() ? "" : " for " + Texts.quote(host)));
        }
        Map<String, String> values = new HashMap<>();
        columnsByKey.forEach((key, column) -> values.put(key, value(key, line.cell(column))));
        values.put("host", host);
        values.values().removeIf(String::isEmpty);
        return InventoryRow.of(Normalizer.normalize(name, Normalizer.Form.NFC), place, values);
    }

    private static String value(String key, String cell) {
        if (DeviceSettings.KIND.isFlag(key)) {
            String word = cell.toLowerCase(Locale.ROOT);
            return TRUE_WORDS.contains(word) ? "true" : FALSE_WORDS.contains(word) ? "false" : word;
        }
        Matcher number = WHOLE_NUMBER.matcher(cell);
        if (key.equals("port") && number.matches()) {
            return number.group(1);
        }
        return key.startsWith(Labels.FAMILY) && cell.contains("\n")
                ? LINE_BREAK.matcher(cell).replaceAll(" ")
                : cell;
    }
}
