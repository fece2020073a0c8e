package io.tocsin.filter.match;

import io.tocsin.filter.tree.TreeNode;
import io.tocsin.filter.tree.WorkBudget;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An immutable condition that is true or false for a node. Both filter languages compile to such conditions. */
public interface NodeCondition {
    boolean isTrueFor(TreeNode node, WorkBudget budget);

    /**
     * Returns the keys that an event must have for this condition to be true for one of its nodes.
     *
     * @param nodeName the local name of that node, or null if it is not known
     */
    default RequiredKeys requiredKeys(@Nullable String nodeName) {
        return RequiredKeys.NONE;
    }

    static NodeCondition always() {
        return new All(List.of());
    }

    static NodeCondition all(List<NodeCondition> parts) {
        List<NodeCondition> nonTrivial =
                parts.stream().filter(part -> !part.equals(always())).toList();
        return nonTrivial.size() == 1 ? nonTrivial.get(0) : new All(nonTrivial);
    }

    static NodeCondition any(List<NodeCondition> parts) {
        return parts.size() == 1 ? parts.get(0) : new Any(List.copyOf(parts));
    }

    /** True if every part is true. */
    record All(List<NodeCondition> parts) implements NodeCondition {
        @Override
        public boolean isTrueFor(TreeNode node, WorkBudget budget) {
            for (int i = 0; i < parts.size(); i++) {
                if (!parts.get(i).isTrueFor(node, budget)) {
                    return false;
                }
            }
            return true;
        }

        @Override
        public RequiredKeys requiredKeys(@Nullable String nodeName) {
            return parts.stream().map(part -> part.requiredKeys(nodeName)).reduce(RequiredKeys.NONE, RequiredKeys::and);
        }
    }

    /** True if at least one part is true. */
    record Any(List<NodeCondition> parts) implements NodeCondition {
        @Override
        public boolean isTrueFor(TreeNode node, WorkBudget budget) {
            for (int i = 0; i < parts.size(); i++) {
                if (parts.get(i).isTrueFor(node, budget)) {
                    return true;
                }
            }
            return false;
        }

        @Override
        public RequiredKeys requiredKeys(@Nullable String nodeName) {
            return RequiredKeys.anyOf(
                    parts.stream().map(part -> part.requiredKeys(nodeName)).toList());
        }
    }

    /** The nodes that {@link HasNode} searches. */
    enum SearchAxis {
        CHILDREN,
        DESCENDANTS,
        ATTRIBUTES
    }

    /** True if the axis has an element or attribute with this name for which {@code inner} is true. */
    record HasNode(SearchAxis axis, NameMatcher name, NodeCondition inner) implements NodeCondition {
        @Override
        public boolean isTrueFor(TreeNode node, WorkBudget budget) {
            budget.spend(1);
            if (axis == SearchAxis.ATTRIBUTES) {
                budget.spend(node.attributes().size());
                return node.attributes().stream()
                        .anyMatch(candidate -> name.matches(candidate) && inner.isTrueFor(candidate, budget));
            }
            TreeNode candidate = node.firstChild();
            while (candidate != null) {
                budget.spend(1);
                if (candidate.isElement() && name.matches(candidate) && inner.isTrueFor(candidate, budget)) {
                    return true;
                }
                candidate = axis == SearchAxis.CHILDREN ? candidate.nextSibling() : candidate.following(node);
            }
            return false;
        }

        @Override
        public RequiredKeys requiredKeys(@Nullable String nodeName) {
            RequiredKeys innerKeys = inner.requiredKeys(name.local());
            if (nodeName != null && innerKeys != RequiredKeys.NONE) {
                // The event's type and a value are selective enough, so the names between them are left out.
                return innerKeys;
            }
            NodeFacet facet = name.namespace() == null ? NodeFacet.PRESENCE : NodeFacet.NAMESPACE;
            return RequiredKeys.of(name.local(), facet, Objects.requireNonNullElse(name.namespace(), ""))
                    .and(innerKeys);
        }
    }

    /** True if the node's text is exactly this value, which is how XPath compares strings. */
    record TextEquals(String value) implements NodeCondition {
        @Override
        public boolean isTrueFor(TreeNode node, WorkBudget budget) {
            return value.equals(node.text(budget));
        }

        @Override
        public RequiredKeys requiredKeys(@Nullable String nodeName) {
            return RequiredKeys.of(nodeName, NodeFacet.TEXT, value.trim());
        }
    }

    /** True if the node's text, converted to a number, equals this value. */
    record NumberEquals(double value) implements NodeCondition {
        @Override
        public boolean isTrueFor(TreeNode node, WorkBudget budget) {
            return value == NodeFacet.number(node.text(budget));
        }

        @Override
        public RequiredKeys requiredKeys(@Nullable String nodeName) {
            return RequiredKeys.of(nodeName, NodeFacet.NUMBER, value);
        }
    }

    /**
     * True if the node's trimmed text is this value, or names the same identity with another prefix (RFC 7950 section
     * 9.10.3).
     *
     * @param namespace the namespace that the value's prefix has in the filter, or null if it has no declared prefix
     */
    record ContentMatches(String value, @Nullable String namespace) implements NodeCondition {
        @Override
        public boolean isTrueFor(TreeNode node, WorkBudget budget) {
            String text = node.text(budget).trim();
            if (value.equals(text)) {
                return true;
            }
            if (namespace == null) {
                return false;
            }
            budget.spendOnText(value.length());
            return NodeFacet.unprefixed(text).equals(NodeFacet.unprefixed(value))
                    && namespace.equals(node.resolve(text.substring(0, Math.max(0, text.indexOf(':')))));
        }

        @Override
        public RequiredKeys requiredKeys(@Nullable String nodeName) {
            return namespace == null
                    ? RequiredKeys.of(nodeName, NodeFacet.TEXT, value)
                    : RequiredKeys.of(nodeName, NodeFacet.UNPREFIXED, NodeFacet.unprefixed(value));
        }
    }
}
