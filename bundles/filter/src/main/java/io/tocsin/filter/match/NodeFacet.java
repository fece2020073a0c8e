package io.tocsin.filter.match;

import io.tocsin.filter.tree.TreeNode;
import io.tocsin.filter.tree.WorkBudget;
import org.jaxen.function.NumberFunction;

/** A property of an element or attribute that the index can look up together with its local name. */
enum NodeFacet {
    PRESENCE,
    NAMESPACE,
    /** The node's text, without the white space around it. */
    TEXT,
    /** The trimmed text after its first colon, which leaves out a prefix if there is one. */
    UNPREFIXED,
    NUMBER;

    Object of(TreeNode node, WorkBudget budget) {
        return switch (this) {
            case PRESENCE -> "";
            case NAMESPACE -> node.namespace();
            case TEXT -> node.text(budget).trim();
            case UNPREFIXED -> unprefixed(node.text(budget).trim());
            case NUMBER -> number(node.text(budget));
        };
    }

    static String unprefixed(String text) {
        return text.substring(text.indexOf(':') + 1);
    }

    /** Converts text as XPath's {@code number()} does. Adding zero turns -0 into 0, so that both give the same key. */
    static double number(String text) {
        return NumberFunction.evaluate(text, null) + 0.0;
    }
}
