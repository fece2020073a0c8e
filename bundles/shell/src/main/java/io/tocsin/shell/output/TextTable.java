package io.tocsin.shell.output;

import io.tocsin.internal.text.Texts;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * A table that fits its terminal. Karaf's ShellTable counts characters rather than columns, and can shrink only its
 * last column.
 */
public final class TextTable {
    private static final String GAP = "  ";
    private static final int NARROWEST = 12;

    private enum Kind {
        /** Cut only when nothing else is left to give way. */
        NAME,
        TEXT,
        NUMBER
    }

    private static final class Column {
        final Kind kind;
        final List<String> cells;
        int width;

        Column(Kind kind, List<String> cells) {
            this.kind = kind;
            this.cells = cells;
        }

        String cell(int row) {
            String text = DisplayWidth.cut(cells.get(row), width);
            return kind == Kind.NUMBER ? DisplayWidth.padLeft(text, width) : DisplayWidth.padRight(text, width);
        }
    }

    /** Builds a table column by column. A column whose cells are all empty is left out. */
    public static final class Builder<T> {
        private final List<T> rows;
        private final List<Column> columns = new ArrayList<>();

        private Builder(List<T> rows) {
            this.rows = rows;
        }

        /** What the user may want to type again, such as a name. */
        public Builder<T> name(String title, Function<T, String> cell) {
            return add(Kind.NAME, title, cell);
        }

        /** Text that gives way first in a narrow terminal. */
        public Builder<T> text(String title, Function<T, String> cell) {
            return add(Kind.TEXT, title, cell);
        }

        /** Aligned to the right, and never cut. */
        public Builder<T> number(String title, Function<T, String> cell) {
            return add(Kind.NUMBER, title, cell);
        }

        public TextTable build() {
            return new TextTable(columns, rows.size() + 1);
        }

        private Builder<T> add(Kind kind, String title, Function<T, String> cell) {
            List<String> cells = new ArrayList<>(
                    rows.stream().map(cell).map(Texts::printable).toList());
            if (!cells.stream().allMatch(String::isEmpty)) {
                cells.add(0, title);
                columns.add(new Column(kind, cells));
            }
            return this;
        }
    }

    private final List<Column> columns;
    private final int height;

    private TextTable(List<Column> columns, int height) {
        this.columns = columns;
        this.height = height;
    }

    public static <T> Builder<T> of(List<T> rows) {
        return new Builder<>(rows);
    }

    /** The titles and the rows, none wider than {@code width}. */
    public List<String> lines(int width) {
        for (Column column : columns) {
            column.width =
                    column.cells.stream().mapToInt(DisplayWidth::of).max().orElse(0);
        }
        shrink(Kind.TEXT, width);
        shrink(Kind.NAME, width);
        List<String> lines = new ArrayList<>();
        for (int row = 0; row < height; row++) {
            List<String> cells = new ArrayList<>();
            for (Column column : columns) {
                cells.add(column.cell(row));
            }
            lines.add(DisplayWidth.cut(String.join(GAP, cells).stripTrailing(), width));
        }
        return lines;
    }

    private void shrink(Kind kind, int width) {
        int needed = columns.stream().mapToInt(column -> column.width).sum() + GAP.length() * (columns.size() - 1);
        for (; needed > width; needed--) {
            Optional<Column> widest = columns.stream()
                    .filter(column -> column.kind == kind && column.width > NARROWEST)
                    .max(Comparator.comparingInt(column -> column.width));
            if (widest.isEmpty()) {
                return;
            }
            widest.get().width--;
        }
    }
}
