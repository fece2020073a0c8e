package io.tocsin.filter.xpath;

import java.util.BitSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jaxen.saxpath.SAXPathException;
import org.jaxen.saxpath.XPathSyntaxException;
import org.jaxen.saxpath.base.XPathReader;

/**
 * At {@code ((} Jaxen 2.0.6 looks ahead for the closing parentheses. If it meets something that is no token, as in
 * {@code ((a AND b))}, it never gets past that and fills the heap. So such an expression is first read with {@code (-(}
 * in place of {@code ((}, which is right or wrong in just the same places.
 */
final class DoubleParenthesesCheck {
    private static final Pattern STRING_OR_DOUBLE = Pattern.compile("'[^']*+'|\"[^\"]*+\"|(\\()(?=\\s*+\\()");

    private DoubleParenthesesCheck() {}

    /** Returns only if Jaxen can safely be given the text. */
    static void checkSyntax(String text) throws SAXPathException {
        StringBuilder apart = new StringBuilder();
        BitSet inserted = new BitSet();
        int copied = 0;
        for (Matcher found = STRING_OR_DOUBLE.matcher(text); found.find(); ) {
            if (found.group(1) != null) {
                inserted.set(apart.append(text, copied, found.end()).length());
                apart.append('-');
                copied = found.end();
            }
        }
        if (inserted.isEmpty()) {
            return;
        }
        try {
            new XPathReader().parse(apart.append(text, copied, text.length()).toString());
        } catch (XPathSyntaxException e) {
            int at = Math.max(0, e.getPosition());
            throw new XPathSyntaxException(text, at - inserted.get(0, at).cardinality(), e.getMessage());
        }
    }
}
