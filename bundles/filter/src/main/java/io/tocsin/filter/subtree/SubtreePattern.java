package io.tocsin.filter.subtree;

import io.tocsin.filter.match.FilterException;
import io.tocsin.filter.match.NameMatcher;
import io.tocsin.filter.match.NodeCondition;
import io.tocsin.filter.match.NodeCondition.SearchAxis;
import io.tocsin.filter.tree.TreeNode;
import io.tocsin.filter.tree.WorkBudget;
import io.tocsin.internal.text.Texts;
import java.util.ArrayList;
import java.util.List;

/**
 * One element of a subtree filter (RFC 6241 section 6.2).
 *
 * @param ownCondition what the element requires of a node's attributes and text
 * @param contentMatch whether the element has text. An element without text is a containment node if it has children,
 *     and a selection node if it has none.
 */
record SubtreePattern(
        NameMatcher name, NodeCondition ownCondition, boolean contentMatch, List<SubtreePattern> children) {
    static List<SubtreePattern> childrenOf(TreeNode parent) {
        List<SubtreePattern> patterns = new ArrayList<>();
        for (TreeNode child = parent.firstChild(); child != null; child = child.nextSibling()) {
            if (child.isElement()) {
                patterns.add(of(child));
            }
        }
        return List.copyOf(patterns);
    }

    /**
     * Returns the trimmed text directly inside a node of the filter. It needs no budget, as a filter's size is limited.
     */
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
        List<NodeCondition> conditions = new ArrayList<>();
        for (TreeNode attribute : element.attributes()) {
            // The namespace wildcard does not apply to attributes (section 6.2.1).
            NameMatcher name = new NameMatcher(attribute.namespace(), attribute.name());
            conditions.add(new NodeCondition.HasNode(
                    SearchAxis.ATTRIBUTES, name, new NodeCondition.TextEquals(valueOf(attribute))));
        }
        String text = ownText(element);
        if (!text.isEmpty()) {
            if (!children.isEmpty()) {
                throw new FilterException(
                        "element " + Texts.quote(element.qualifiedName()) + " has both elements and the text "
                                + Texts.quote(text) + "; mixed content cannot be filtered");
            }
            int colon = text.indexOf(':');
            conditions.add(new NodeCondition.ContentMatches(
                    text, colon > 0 ? element.resolve(text.substring(0, colon)) : null));
        }
        NameMatcher name = new NameMatcher(element.namespace().isEmpty() ? null : element.namespace(), element.name());
        return new SubtreePattern(name, NodeCondition.all(conditions), !text.isEmpty(), children);
    }

    /** Returns whether a node has the required name, attributes and text. Its children are not looked at. */
    boolean accepts(TreeNode node, WorkBudget budget) {
        budget.spend(1);
        return node.isElement() && name.matches(node) && ownCondition.isTrueFor(node, budget);
    }

    /**
     * Returns a condition that is true for the parent of a matching element in an event. An element matches if all
     * content matches succeed and, if the pattern has other children, at least one of those matches.
     *
     * <p>This is what the examples of RFC 5277 section 5.1 intend. Passing every event for which the filter selects
     * anything would let all faults through the second example.
     */
    NodeCondition asCondition() {
        List<NodeCondition> required = new ArrayList<>(List.of(ownCondition));
        List<NodeCondition> others = new ArrayList<>();
        children.forEach(child -> (child.contentMatch ? required : others).add(child.asCondition()));
        if (!others.isEmpty()) {
            required.add(NodeCondition.any(others));
        }
        return new NodeCondition.HasNode(SearchAxis.CHILDREN, name, NodeCondition.all(required));
    }
}
