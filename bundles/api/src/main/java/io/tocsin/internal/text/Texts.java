package io.tocsin.internal.text;

/** Makes text from devices and users safe to show. */
public final class Texts {
    private static final int QUOTED_LENGTH = 200;

    private Texts() {}

    /**
     * Returns the text as one line that cannot control a terminal or forge a log record. Invisible characters become
     * Java escapes.
     */
    public static String printable(String text) {
        StringBuilder shown = new StringBuilder(text.length());
        text.codePoints().forEach(c -> {
            if (isVisible(c)) {
                shown.appendCodePoint(c);
            } else {
                shown.append(escape(c));
            }
        });
        return shown.toString();
    }

    /** Cuts the text to at most {@code length} characters. If any were cut, the last three are dots. */
    public static String shorten(String text, int length) {
        if (text.codePointCount(0, text.length()) <= length) {
            return text;
        }
        return text.substring(0, text.offsetByCodePoints(0, Math.max(0, length - 3))) + "...";
    }

    /** Formats a value for an error message: shortened, printable and in double quotes. */
    public static String quote(String text) {
        return '"' + printable(shorten(text, QUOTED_LENGTH)) + '"';
    }

    private static boolean isVisible(int c) {
        return switch (Character.getType(c)) {
            case Character.CONTROL,
                    Character.FORMAT,
                    Character.LINE_SEPARATOR,
                    Character.PARAGRAPH_SEPARATOR,
                    Character.SURROGATE -> false;
            default -> c != 0xFFFE && c != 0xFFFF;
        };
    }

    private static String escape(int c) {
        return switch (c) {
            case '\n' -> "\\n";
            case '\r' -> "\\r";
            case '\t' -> "\\t";
            default ->
                Character.toString(c)
                        .chars()
                        .mapToObj(unit -> String.format("\\u%04x", unit))
                        .reduce("", String::concat);
        };
    }
}
