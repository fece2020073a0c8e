package io.tocsin.query.listing;

import java.util.function.Function;

/** One column of a table for people. */
public record Column<T>(Kind kind, String title, Function<T, String> cell) {
    /** How a column is aligned, and how it gives way in a narrow terminal. */
    public enum Kind {
        /** Something that the user may want to type again. It is cut only when nothing else can be. */
        NAME,
        /** Text, which is cut first. */
        TEXT,
        /** A number, which is aligned to the right and never cut. */
        NUMBER
    }

    public static <T> Column<T> name(String title, Function<T, String> cell) {
        return new Column<>(Kind.NAME, title, cell);
    }

    public static <T> Column<T> text(String title, Function<T, String> cell) {
        return new Column<>(Kind.TEXT, title, cell);
    }

    public static <T> Column<T> number(String title, Function<T, String> cell) {
        return new Column<>(Kind.NUMBER, title, cell);
    }
}
