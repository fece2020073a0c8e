package io.tocsin.inventory.csv;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One record of a CSV file, with trimmed cells.
 *
 * @param number the line on which it starts, counted from 1
 * @param hasStrayQuote whether a quote is not closed properly, so that the cells are only a guess
 */
record CsvLine(int number, List<String> cells, boolean hasStrayQuote) {
    /** Text that is pasted from a document comes with no-break and zero-width spaces. */
    private static final Pattern PADDING =
            Pattern.compile("^[\\s\\p{Z}\\u200B]++|(?<![\\s\\p{Z}\\u200B])[\\s\\p{Z}\\u200B]++$");

    /** Exporters write this formula to stop a spreadsheet from taking text for a number. */
    private static final Pattern TEXT_FORMULA = Pattern.compile("=\"([^\"]*+)\"");

    /**
     * Returns up to {@code limit} records that are not blank. After a stray quote it goes on with the next line, so
     * that the quote does not swallow the rest of the file.
     */
    static List<CsvLine> parse(String text, char separator, int limit) throws IOException {
        CsvReader.CsvReaderBuilder format = CsvReader.builder()
                .fieldSeparator(separator)
                .skipEmptyLines(false)
                .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
                .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
                .trimWhitespacesAroundQuotes(true)
                .allowUnclosedQuote(false);
        List<CsvLine> lines = new ArrayList<>();
        int offset = 0;
        int number = 1;
        while (offset < text.length() && lines.size() < limit) {
            StringReader rest = new StringReader(text);
            offset = (int) rest.skip(offset);
            try (CsvReader<CsvRecord> reader = format.ofCsvRecord(rest)) {
                Iterator<CsvRecord> records = reader.iterator();
                while (lines.size() < limit && records.hasNext()) {
                    List<String> cells = records.next().getFields();
                    add(lines, number, cells, false);
                    long breaks = cells.stream()
                            .flatMapToInt(String::chars)
                            .filter(c -> c == '\n')
                            .count();
                    for (long passed = 0; passed <= breaks; passed++) {
                        offset = endOfLine(text, offset) + 1;
                        number++;
                    }
                }
                return lines;
            } catch (CsvParseException e) {
                int end = endOfLine(text, offset);
                String unquoted = text.substring(Math.min(offset, end), end).replace("\"", "");
                add(lines, number++, List.of(unquoted.split(Pattern.quote(String.valueOf(separator)), -1)), true);
                offset = end + 1;
            }
        }
        return lines;
    }

    /** Returns a cell, which is empty if the line ends before it or the column is negative. */
    String cell(int column) {
        return column >= 0 && column < cells.size() ? cells.get(column) : "";
    }

    /** Returns the number of cells up to the last one that is not empty. */
    int width() {
        int width = cells.size();
        while (width > 0 && cells.get(width - 1).isEmpty()) {
            width--;
        }
        return width;
    }

    /** Leaves out the cells, which may be secrets. */
    @Override
    public String toString() {
        return "line " + number;
    }

    private static void add(List<CsvLine> lines, int number, List<String> cells, boolean hasStrayQuote) {
        CsvLine line = new CsvLine(number, cells.stream().map(CsvLine::trim).toList(), hasStrayQuote);
        if (line.width() > 0) {
            lines.add(line);
        }
    }

    private static String trim(String cell) {
        String trimmed = PADDING.matcher(cell).replaceAll("");
        Matcher formula = TEXT_FORMULA.matcher(trimmed);
        return formula.matches() ? formula.group(1) : trimmed;
    }

    private static int endOfLine(String text, int offset) {
        int end = text.indexOf('\n', offset);
        return end < 0 ? text.length() : end;
    }
}
