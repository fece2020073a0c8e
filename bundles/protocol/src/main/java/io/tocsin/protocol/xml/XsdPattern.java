package io.tocsin.protocol.xml;

import io.tocsin.internal.text.Texts;
import java.util.function.LongConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/**
 * A regular expression of XML Schema (part 2, appendix F), translated into one for the JDK.
 *
 * <p>The budget is charged for each character that the matcher reads, which bounds backtracking. To make sure that
 * every branch reads something, each group starts with a look-ahead and the subject gets an extra character at its end.
 */
public final class XsdPattern {
    private static final String END_MARKER = "\0";
    private static final String NAME_START = "\\p{L}\\p{Nl}_:";
    private static final String NAME_PART = NAME_START + "\\p{M}\\p{Nd}.\\-\\u00B7";
    private static final Pattern QUANTIFIER = Pattern.compile("[?*+]|\\{(\\d{1,9})(?:,(\\d{1,9})?)?}");
    private static final Pattern PROPERTY = Pattern.compile(
            "\\{(?:Is([A-Za-z0-9-]+)|(L[ultmo]?|M[nce]?|N[dlo]?|P[cdseifo]?|Z[slp]?|S[mcko]?|C[cfon]?))}");

    private final String source;
    private final Pattern pattern;
    private int position;

    /** Compiles a pattern, or throws {@link IllegalArgumentException}. */
    public XsdPattern(String source) {
        this.source = source;
        try {
            String translated = alternatives();
            if (position < source.length()) {
                throw invalid("a \")\" has no \"(\"");
            }
            pattern = Pattern.compile("(?:" + translated + ")\\x00");
        } catch (PatternSyntaxException e) {
            throw invalid(Texts.printable(e.getDescription()));
        }
    }

    /** Matches the whole subject. The budget is told of each step, and ends the match by throwing. */
    public boolean matches(String subject, LongConsumer budget) {
        return pattern.matcher(new BudgetedText(subject + END_MARKER, 1 + source.length() / 64, budget))
                .matches();
    }

    private String alternatives() {
        StringBuilder regex = new StringBuilder();
        while (position < source.length() && !lookingAt(")")) {
            if (consume("|")) {
                regex.append('|');
                continue;
            }
            regex.append(atom());
            Matcher quantifier = QUANTIFIER.matcher(source).region(position, source.length());
            if (quantifier.lookingAt()) {
                if (quantifier.group(2) != null
                        && Integer.parseInt(quantifier.group(2)) < Integer.parseInt(quantifier.group(1))) {
                    throw invalid("the counts in " + quantifier.group() + " are out of order");
                }
                regex.append(quantifier.group());
                position = quantifier.end();
            }
        }
        return regex.toString();
    }

    private String atom() {
        int c = next();
        return switch (c) {
            case '(' -> "(?:(?=[\\s\\S])(?:" + alternatives() + expect(")") + ")";
            case '[' -> characterClass();
            case '.' -> "[^\\n\\r]";
            case '\\' -> escape();
            case '?', '*', '+', '{', ']' ->
                throw invalid("\"" + (char) c + "\" at character " + position + " is out of place");
            default -> literal(c);
        };
    }

    private String characterClass() {
        StringBuilder regex = new StringBuilder(consume("^") ? "[^" : "[");
        do {
            if (lookingAt("[") || lookingAt("]")) {
                throw invalid("a bracket in a character class needs a \"\\\"");
            }
            String first = member();
            regex.append(!lookingAt("-[") && !lookingAt("-]") && consume("-") ? range(first, member()) : first);
        } while (!lookingAt("]") && !lookingAt("-["));
        return consume("-[") ? "[" + regex + "]&&[^" + characterClass() + "]" + expect("]") : regex + expect("]");
    }

    private String range(String first, String last) {
        // Literals are written in a fixed width, so they sort as their characters do.
        if (!first.startsWith("\\x") || !last.startsWith("\\x") || first.compareTo(last) > 0) {
            throw invalid(
                    "the range that ends at character " + position + " does not go from one character up to another");
        }
        return first + "-" + last;
    }

    private String member() {
        return consume("\\") ? escape() : literal(next());
    }

    private String escape() {
        int c = next();
        return switch (c) {
            case 'n', 'r', 't' -> literal("\n\r\t".charAt("nrt".indexOf(c)));
            case 'd' -> "\\p{Nd}";
            case 'D' -> "\\P{Nd}";
            case 's' -> "[ \\t\\n\\r]";
            case 'S' -> "[^ \\t\\n\\r]";
            case 'w' -> "[^\\p{P}\\p{Z}\\p{C}]";
            case 'W' -> "[\\p{P}\\p{Z}\\p{C}]";
            case 'i' -> "[" + NAME_START + "]";
            case 'I' -> "[^" + NAME_START + "]";
            case 'c' -> "[" + NAME_PART + "]";
            case 'C' -> "[^" + NAME_PART + "]";
            case 'p', 'P' -> "\\" + (char) c + property();
            case '\\', '|', '.', '?', '*', '+', '(', ')', '{', '}', '-', '[', ']', '^' -> literal(c);
            default -> throw invalid("XML Schema has no escape " + Texts.quote("\\" + Character.toString(c)));
        };
    }

    private String property() {
        Matcher property = PROPERTY.matcher(source).region(position, source.length());
        if (!property.lookingAt()) {
            throw invalid("\\p needs a category or block, as in \\p{Lu} or \\p{IsGreek}");
        }
        position = property.end();
        if (property.group(1) == null) {
            return property.group();
        }
        try {
            return "{In" + Character.UnicodeBlock.forName(property.group(1)) + "}";
        } catch (IllegalArgumentException e) {
            throw invalid("Unicode has no block " + Texts.quote(property.group(1)));
        }
    }

    private static String literal(int c) {
        return String.format("\\x{%06x}", c);
    }

    private int next() {
        if (position == source.length()) {
            throw invalid("it ends too early");
        }
        int c = source.codePointAt(position);
        position += Character.charCount(c);
        return c;
    }

    private boolean lookingAt(String text) {
        return source.startsWith(text, position);
    }

    private boolean consume(String text) {
        boolean found = lookingAt(text);
        position += found ? text.length() : 0;
        return found;
    }

    private String expect(String bracket) {
        if (!consume(bracket)) {
            throw invalid("a \"" + bracket + "\" is missing");
        }
        return bracket;
    }

    private IllegalArgumentException invalid(String problem) {
        return new IllegalArgumentException(problem);
    }

    /** A subject that charges the budget for each character read. A long pattern pays more, as it is slower to try. */
    private record BudgetedText(String text, int stepsPerCharacter, LongConsumer budget) implements CharSequence {
        @Override
        public int length() {
            return text.length();
        }

        @Override
        public char charAt(int index) {
            budget.accept(stepsPerCharacter);
            return text.charAt(index);
        }

        @Override
        public CharSequence subSequence(int start, int end) {
            return text.subSequence(start, end);
        }

        @Override
        public String toString() {
            return text;
        }
    }
}
