package io.tocsin.filter.subtree;

import io.tocsin.filter.match.Condition;
import io.tocsin.filter.match.Condition.Among;
import io.tocsin.filter.match.FilterFault;
import io.tocsin.filter.match.Name;
import io.tocsin.filter.tree.Node;
import io.tocsin.filter.tree.Work;
import io.tocsin.internal.text.Texts;
import java.util.ArrayList;
import java.util.List;

/**
 * One element of a subtree filter (RFC 6241 section 6.2).
 *
 * @param own what it asks of attributes and text
 * @param contentMatch whether it has text; if not, it is a containment node or, without children, a selection node
 */
record Pattern(Name name, Condition own, boolean contentMatch, List<Pattern> children) {
    static List<Pattern> childrenOf(Node parent) {
        List<Pattern> patterns = new ArrayList<>();
        for (Node child = parent.firstChild(); child != null; child = child.nextSibling()) {
            if (child.isElement()) {
                patterns.add(of(child));
            }
        }
        return List.copyOf(patterns);
    }

    /** The trimmed text directly inside a node of the filter, whose size is limited already. */
    static String ownText(Node parent) {
        StringBuilder text = new StringBuilder();
        for (Node child = parent.firstChild(); child != null; child = child.nextSibling()) {
            if (child.kind() == Node.Kind.TEXT) {
                text.append(valueOf(child));
            }
        }
        return text.toString().trim();
    }

    private static String valueOf(Node leaf) {
        return leaf.text(new Work(Long.MAX_VALUE));
    }

    private static Pattern of(Node element) {
        List<Pattern> children = childrenOf(element);
        List<Condition> own = new ArrayList<>();
        for (Node attribute : element.attributes()) {
            // Section 6.2.1: the namespace wildcard does not apply to attributes.
            Name name = new Name(attribute.namespace(), attribute.name());
            own.add(new Condition.Has(Among.ATTRIBUTES, name, new Condition.TextIs(valueOf(attribute))));
        }
        String text = ownText(element);
        if (!text.isEmpty()) {
            if (!children.isEmpty()) {
                throw new FilterFault(
                        "element " + Texts.quote(element.qualifiedName()) + " has both elements and the text "
                                + Texts.quote(text) + "; mixed content cannot be filtered");
            }
            int colon = text.indexOf(':');
            own.add(new Condition.ContentIs(text, colon > 0 ? element.resolve(text.substring(0, colon)) : null));
        }
        Name name = new Name(element.namespace().isEmpty() ? null : element.namespace(), element.name());
        return new Pattern(name, Condition.all(own), !text.isEmpty(), children);
    }

    /** Whether a node has the name, attributes and text asked for, whatever its children. */
    boolean accepts(Node node, Work work) {
        work.spend(1);
        return node.isElement() && name.matches(node) && own.holds(node, work);
    }

    /**
     * Holds of the parent of a matching element in an event: all content matches hold and, if there are other
     * children, one of those matches. The examples of RFC 5277 section 5.1 mean this; to pass whatever gives output
     * would let every fault through the second one.
     */
    Condition asCondition() {
        List<Condition> required = new ArrayList<>(List.of(own));
        List<Condition> others = new ArrayList<>();
        children.forEach(child -> (child.contentMatch ? required : others).add(child.asCondition()));
        if (!others.isEmpty()) {
            required.add(Condition.any(others));
        }
        return new Condition.Has(Among.CHILDREN, name, Condition.all(required));
    }
}
