package io.tocsin.filter.xpath;

import java.util.BitSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jaxen.saxpath.SAXPathException;
import org.jaxen.saxpath.XPathSyntaxException;
import org.jaxen.saxpath.base.XPathReader;

/**
 * Works around a bug in Jaxen 2.0.6. At {@code ((} Jaxen looks ahead for the closing parentheses. If it meets something
 * that is not a token, as in {@code ((a AND b))}, it loops until the heap is full.
 *
 * <p>Such an expression is therefore first parsed with {@code (-(} in place of each {@code ((}. That avoids the
 * look-ahead, and has syntax errors in exactly the same places.
 */
final class DoubleParenthesesCheck {
    private static final Pattern STRING_OR_DOUBLE_PARENTHESIS =
            Pattern.compile("'[^']*+'|\"[^\"]*+\"|(\\()(?=\\s*+\\()");

    private DoubleParenthesesCheck() {}

    /** Throws if the text has {@code ((} and a syntax error. Otherwise Jaxen can safely parse it. */
    static void checkSyntax(String text) throws SAXPathException {
        StringBuilder separated = new StringBuilder();
        BitSet inserted = new BitSet();
        int copied = 0;
        for (Matcher matcher = STRING_OR_DOUBLE_PARENTHESIS.matcher(text); matcher.find(); ) {
            if (matcher.group(1) != null) {
                inserted.set(separated.append(text, copied, matcher.end()).length());
                separated.append('-');
                copied = matcher.end();
            }
        }
        if (inserted.isEmpty()) {
            return;
        }
        try {
            new XPathReader()
                    .parse(separated.append(text, copied, text.length()).toString());
        } catch (XPathSyntaxException e) {
            int position = Math.max(0, e.getPosition());
            throw new XPathSyntaxException(
                    text, position - inserted.get(0, position).cardinality(), e.getMessage());
        }
    }
}
