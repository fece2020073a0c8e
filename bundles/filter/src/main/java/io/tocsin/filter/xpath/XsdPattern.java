package io.tocsin.filter.xpath;

import io.tocsin.filter.match.FilterException;
import io.tocsin.filter.tree.WorkBudget;
import io.tocsin.internal.text.Texts;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.jaxen.Context;
import org.jaxen.expr.Expr;

/**
 * A regular expression of XML Schema (part 2, appendix F), translated for the JDK. As an expression it gives itself, so
 * a literal pattern is compiled once.
 *
 * <p>Backtracking is charged by the characters read. So that no branch is free, every group starts by looking at a
 * character, and the subject gets one more at its end.
 */
@SuppressWarnings("serial")
final class XsdPattern implements Expr {
    /** What compiling costs. */
    static final long STEPS_PER_CHARACTER = 32;

    private static final String END = "\0";
    private static final String NAME_START = "\\p{L}\\p{Nl}_:";
    private static final String NAME_PART = NAME_START + "\\p{M}\\p{Nd}.\\-\\u00B7";
    private static final Pattern QUANTIFIER = Pattern.compile("[?*+]|\\{(\\d{1,9})(?:,(\\d{1,9})?)?}");
    private static final Pattern PROPERTY = Pattern.compile(
            "\\{(?:Is([A-Za-z0-9-]+)|(L[ultmo]?|M[nce]?|N[dlo]?|P[cdseifo]?|Z[slp]?|S[mcko]?|C[cfon]?))}");

    private final String source;
    private final Pattern pattern;
    private int at;

    /** Compiles, or throws {@link FilterException}. */
    XsdPattern(String source) {
        this.source = source;
        try {
            String translated = alternatives();
            if (at < source.length()) {
                throw fault("a \")\" has no \"(\"");
            }
            pattern = Pattern.compile("(?:" + translated + ")\\x00");
        } catch (PatternSyntaxException e) {
            throw fault(Texts.printable(e.getDescription()));
        }
    }

    boolean matches(String subject, WorkBudget work) {
        return pattern.matcher(new Metered(subject + END, 1 + source.length() / 64, work))
                .matches();
    }

    private String alternatives() {
        StringBuilder java = new StringBuilder();
        while (at < source.length() && !sees(")")) {
            if (takes("|")) {
                java.append('|');
                continue;
            }
            java.append(atom());
            Matcher quantifier = QUANTIFIER.matcher(source).region(at, source.length());
            if (quantifier.lookingAt()) {
                if (quantifier.group(2) != null
                        && Integer.parseInt(quantifier.group(2)) < Integer.parseInt(quantifier.group(1))) {
                    throw fault("the counts in " + quantifier.group() + " are out of order");
                }
                java.append(quantifier.group());
                at = quantifier.end();
            }
        }
        return java.toString();
    }

    private String atom() {
        int c = next();
        return switch (c) {
            case '(' -> "(?:(?=[\\s\\S])(?:" + alternatives() + closing(")") + ")";
            case '[' -> characterClass();
            case '.' -> "[^\\n\\r]";
            case '\\' -> escape();
            case '?', '*', '+', '{', ']' -> throw fault("\"" + (char) c + "\" at character " + at + " is out of place");
            default -> literal(c);
        };
    }

    private String characterClass() {
        StringBuilder java = new StringBuilder(takes("^") ? "[^" : "[");
        do {
            if (sees("[") || sees("]")) {
                throw fault("a bracket in a character class needs a \"\\\"");
            }
            String first = member();
            java.append(!sees("-[") && !sees("-]") && takes("-") ? range(first, member()) : first);
        } while (!sees("]") && !sees("-["));
        return takes("-[") ? "[" + java + "]&&[^" + characterClass() + "]" + closing("]") : java + closing("]");
    }

    private String range(String first, String last) {
        // Literals are written in a fixed width, so they sort as their characters do.
        if (!first.startsWith("\\x") || !last.startsWith("\\x") || first.compareTo(last) > 0) {
            throw fault("the range that ends at character " + at + " does not go from one character up to another");
        }
        return first + "-" + last;
    }

    private String member() {
        return takes("\\") ? escape() : literal(next());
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
            default -> throw fault("XML Schema has no escape " + Texts.quote("\\" + Character.toString(c)));
        };
    }

    private String property() {
        Matcher property = PROPERTY.matcher(source).region(at, source.length());
        if (!property.lookingAt()) {
            throw fault("\\p needs a category or block, as in \\p{Lu} or \\p{IsGreek}");
        }
        at = property.end();
        if (property.group(1) == null) {
            return property.group();
        }
        try {
            return "{In" + Character.UnicodeBlock.forName(property.group(1)) + "}";
        } catch (IllegalArgumentException e) {
            throw fault("Unicode has no block " + Texts.quote(property.group(1)));
        }
    }

    private static String literal(int c) {
        return String.format("\\x{%06x}", c);
    }

    private int next() {
        if (at == source.length()) {
            throw fault("it ends too early");
        }
        int c = source.codePointAt(at);
        at += Character.charCount(c);
        return c;
    }

    private boolean sees(String text) {
        return source.startsWith(text, at);
    }

    private boolean takes(String text) {
        boolean seen = sees(text);
        at += seen ? text.length() : 0;
        return seen;
    }

    private String closing(String bracket) {
        if (!takes(bracket)) {
            throw fault("a \"" + bracket + "\" is missing");
        }
        return bracket;
    }

    private FilterException fault(String what) {
        return new FilterException("the pattern " + Texts.quote(source) + " of re-match() is wrong: " + what);
    }

    @Override
    public String getText() {
        return Texts.quote(source);
    }

    @Override
    @SuppressWarnings("deprecation")
    public Expr simplify() {
        return this;
    }

    @Override
    public Object evaluate(Context context) {
        return this;
    }

    /** A subject that costs {@code price} a character, since a long character class is slow to try. */
    private record Metered(String text, int price, WorkBudget work) implements CharSequence {
        @Override
        public int length() {
            return text.length();
        }

        @Override
        public char charAt(int index) {
            work.spend(price);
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
