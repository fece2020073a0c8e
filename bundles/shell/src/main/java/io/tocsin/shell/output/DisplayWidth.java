package io.tocsin.shell.output;

import java.util.ArrayList;
import java.util.List;
import org.jline.utils.WCWidth;

/** Measures and cuts printable text in a terminal's columns, of which an East Asian character takes two. */
public final class DisplayWidth {
    /** The width of a pipe or a file, where nothing is cut. */
    public static final int UNLIMITED = Integer.MAX_VALUE;

    private static final String ELLIPSIS = "...";
    private static final String INDENT = "  ";

    private DisplayWidth() {}

    public static int of(String text) {
        return text.codePoints().map(DisplayWidth::of).sum();
    }

    /** Returns the text if it fits, and otherwise its start followed by three dots. */
    public static String cut(String text, int width) {
        if (width == UNLIMITED || of(text) <= width) {
            return text;
        }
        return width < ELLIPSIS.length()
                ? ""
                : text.substring(0, endWithin(text, width - ELLIPSIS.length())) + ELLIPSIS;
    }

    public static String padRight(String text, int width) {
        return text + " ".repeat(Math.max(0, width - of(text)));
    }

    public static String padLeft(String text, int width) {
        return " ".repeat(Math.max(0, width - of(text))) + text;
    }

    /** Breaks at spaces and indents the later lines. A longer word, such as a path, stays whole for copying. */
    public static List<String> wrap(String text, int width) {
        List<String> lines = new ArrayList<>();
        String rest = text;
        while (of(rest) > width) {
            int firstWord = rest.length() - rest.stripLeading().length();
            int space = rest.lastIndexOf(' ', endWithin(rest, width));
            int end = space > firstWord ? space : rest.indexOf(' ', firstWord);
            if (end < 0) {
                break;
            }
            lines.add(rest.substring(0, end).stripTrailing());
            rest = INDENT + rest.substring(end).stripLeading();
        }
        lines.add(rest);
        return lines;
    }

    /** Wraps the text in a column of its own, to the right of a label. */
    public static List<String> labelled(String label, int labelWidth, String text, int width) {
        List<String> lines = new ArrayList<>();
        for (String line : wrap(text, width - labelWidth)) {
            lines.add(padRight(lines.isEmpty() ? label : "", labelWidth) + line);
        }
        return lines;
    }

    private static int endWithin(String text, int width) {
        int used = 0;
        int at = 0;
        while (at < text.length()) {
            int c = text.codePointAt(at);
            used += of(c);
            if (used > width) {
                break;
            }
            at += Character.charCount(c);
        }
        return at;
    }

    private static int of(int codePoint) {
        return codePoint < 0x7F ? 1 : Math.max(0, WCWidth.wcwidth(codePoint));
    }
}
