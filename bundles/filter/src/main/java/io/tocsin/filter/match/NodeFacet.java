package io.tocsin.filter.match;

import io.tocsin.filter.tree.TreeNode;
import io.tocsin.filter.tree.WorkBudget;
import org.jaxen.function.NumberFunction;

/** What the index can look up about an element or attribute, beside its local name. */
enum NodeFacet {
    PRESENCE,
    NAMESPACE,
    /** The trimmed text. */
    TEXT,
    /** The trimmed text without what may be a prefix. */
    UNPREFIXED,
    NUMBER;

    Object of(TreeNode node, WorkBudget work) {
        return switch (this) {
            case PRESENCE -> "";
            case NAMESPACE -> node.namespace();
            case TEXT -> node.text(work).trim();
            case UNPREFIXED -> unprefixed(node.text(work).trim());
            case NUMBER -> number(node.text(work));
        };
    }

    static String unprefixed(String text) {
        return text.substring(text.indexOf(':') + 1);
    }

    /** XPath's {@code number()}. Adding zero turns -0 into 0, which it equals. */
    static double number(String text) {
        return NumberFunction.evaluate(text, null) + 0.0;
    }
}
