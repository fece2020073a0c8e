package io.tocsin.shell.output;

import io.tocsin.internal.text.Texts;
import io.tocsin.query.listing.Column;
import io.tocsin.query.listing.Column.Kind;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * A table that fits its terminal. Karaf's ShellTable counts characters rather than columns, and can shrink only its
 * last column.
 */
public final class TextTable {
    private static final String GAP = "  ";
    private static final int MIN_COLUMN_WIDTH = 12;

    private static final class Cells {
        final Kind kind;
        final List<String> cells;
        int width;

        Cells(Kind kind, List<String> cells) {
            this.kind = kind;
            this.cells = cells;
        }

        String cell(int row) {
            String text = DisplayWidth.cut(cells.get(row), width);
            return kind == Kind.NUMBER ? DisplayWidth.padLeft(text, width) : DisplayWidth.padRight(text, width);
        }
    }

    private final List<Cells> columns;
    private final int height;

    private TextTable(List<Cells> columns, int height) {
        this.columns = columns;
        this.height = height;
    }

    /** Returns a table of the rows. A column whose cells are all empty is left out. */
    public static <T> TextTable of(List<T> rows, List<Column<T>> columns) {
        List<Cells> shown = new ArrayList<>();
        for (Column<T> column : columns) {
            List<String> cells = new ArrayList<>(
                    rows.stream().map(column.cell()).map(Texts::printable).toList());
            if (!cells.stream().allMatch(String::isEmpty)) {
                cells.add(0, column.title());
                shown.add(new Cells(column.kind(), cells));
            }
        }
        return new TextTable(shown, rows.size() + 1);
    }

    /** Returns the titles and the rows as lines, none of which is wider than {@code width}. */
    public List<String> lines(int width) {
        for (Cells column : columns) {
            column.width =
                    column.cells.stream().mapToInt(DisplayWidth::of).max().orElse(0);
        }
        shrink(Kind.TEXT, width);
        shrink(Kind.NAME, width);
        List<String> lines = new ArrayList<>();
        for (int row = 0; row < height; row++) {
            List<String> cells = new ArrayList<>();
            for (Cells column : columns) {
                cells.add(column.cell(row));
            }
            lines.add(DisplayWidth.cut(String.join(GAP, cells).stripTrailing(), width));
        }
        return lines;
    }

    private void shrink(Kind kind, int width) {
        int needed = columns.stream().mapToInt(column -> column.width).sum() + GAP.length() * (columns.size() - 1);
        for (; needed > width; needed--) {
            Optional<Cells> widest = columns.stream()
                    .filter(column -> column.kind == kind && column.width > MIN_COLUMN_WIDTH)
                    .max(Comparator.comparingInt(column -> column.width));
            if (widest.isEmpty()) {
                return;
            }
            widest.get().width--;
        }
    }
}
