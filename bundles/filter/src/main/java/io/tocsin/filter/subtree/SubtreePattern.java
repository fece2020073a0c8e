package io.tocsin.filter.subtree;

import io.tocsin.filter.match.FilterException;
import io.tocsin.filter.match.NameTestTest;
import io.tocsin.filter.match.NodeCondition;
import io.tocsin.filter.match.NodeCondition.Among;
import io.tocsin.filter.tree.TreeNode;
import io.tocsin.filter.tree.WorkBudget;
import io.tocsin.internal.text.Texts;
import java.util.ArrayList;
import java.util.List;

/**
 * One element of a subtree filter (RFC 6241 section 6.2).
 *
 * @param own what it asks of attributes and text
 * @param contentMatch whether it has text; if not, it is a containment node or, without children, a selection node
 */
record SubtreePattern(NameTestTest name, NodeCondition own, boolean contentMatch, List<SubtreePattern> children) {
    static List<SubtreePattern> childrenOf(TreeNode parent) {
        List<SubtreePattern> patterns = new ArrayList<>();
        for (TreeNode child = parent.firstChild(); child != null; child = child.nextSibling()) {
            if (child.isElement()) {
                patterns.add(of(child));
            }
        }
        return List.copyOf(patterns);
    }

    /** The trimmed text directly inside a node of the filter, whose size is limited already. */
    static String ownText(TreeNode parent) {
        StringBuilder text = new StringBuilder();
        for (TreeNode child = parent.firstChild(); child != null; child = child.nextSibling()) {
            if (child.kind() == TreeNode.Kind.TEXT) {
                text.append(valueOf(child));
            }
        }
        return text.toString().trim();
    }

    private static String valueOf(TreeNode leaf) {
        return leaf.text(new WorkBudget(Long.MAX_VALUE));
    }

    private static SubtreePattern of(TreeNode element) {
        List<SubtreePattern> children = childrenOf(element);
        List<NodeCondition> own = new ArrayList<>();
        for (TreeNode attribute : element.attributes()) {
            // Section 6.2.1: the namespace wildcard does not apply to attributes.
            NameTestTest name = new NameTestTest(attribute.namespace(), attribute.name());
            own.add(new NodeCondition.Has(Among.ATTRIBUTES, name, new NodeCondition.TextIs(valueOf(attribute))));
        }
        String text = ownText(element);
        if (!text.isEmpty()) {
            if (!children.isEmpty()) {
                throw new FilterException(
                        "element " + Texts.quote(element.qualifiedName()) + " has both elements and the text "
                                + Texts.quote(text) + "; mixed content cannot be filtered");
            }
            int colon = text.indexOf(':');
            own.add(new NodeCondition.ContentIs(text, colon > 0 ? element.resolve(text.substring(0, colon)) : null));
        }
        NameTestTest name =
                new NameTestTest(element.namespace().isEmpty() ? null : element.namespace(), element.name());
        return new SubtreePattern(name, NodeCondition.all(own), !text.isEmpty(), children);
    }

    /** Whether a node has the name, attributes and text asked for, whatever its children. */
    boolean accepts(TreeNode node, WorkBudget work) {
        work.spend(1);
        return node.isElement() && name.matches(node) && own.holds(node, work);
    }

    /**
     * Holds of the parent of a matching element in an event: all content matches hold and, if there are other
     * children, one of those matches. The examples of RFC 5277 section 5.1 mean this; to pass whatever gives output
     * would let every fault through the second one.
     */
    NodeCondition asCondition() {
        List<NodeCondition> required = new ArrayList<>(List.of(own));
        List<NodeCondition> others = new ArrayList<>();
        children.forEach(child -> (child.contentMatch ? required : others).add(child.asCondition()));
        if (!others.isEmpty()) {
            required.add(NodeCondition.any(others));
        }
        return new NodeCondition.Has(Among.CHILDREN, name, NodeCondition.all(required));
    }
}
