package io.tocsin.shell.output;

import io.tocsin.internal.text.Texts;

/** A line in which the characters from {@code start} up to {@code end} are colored, where the terminal allows. */
public record ColoredLine(String text, int start, int end, Color color) {
    /** The colors, with their parameters for the terminal's "select graphic rendition". */
    public enum Color {
        NONE("0"),
        BOLD_RED("1;31"),
        RED("31"),
        YELLOW("33"),
        GREEN("32");

        private final String code;

        Color(String code) {
            this.code = code;
        }
    }

    /** Returns the text made printable, with the color's escape sequences as its only ones. */
    String withEscapes() {
        int to = Math.min(end, text.length());
        if (color == Color.NONE || start >= to) {
            return Texts.printable(text);
        }
        return Texts.printable(text.substring(0, start)) + "\033[" + color.code + "m"
                + Texts.printable(text.substring(start, to)) + "\033[0m" + Texts.printable(text.substring(to));
    }
}
