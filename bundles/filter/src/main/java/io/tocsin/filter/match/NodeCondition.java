package io.tocsin.filter.match;

import io.tocsin.filter.tree.TreeNode;
import io.tocsin.filter.tree.WorkBudget;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Something that is true or false of a node. Immutable. */
public interface NodeCondition {
    boolean holds(TreeNode node, WorkBudget work);

    /** What an event must have for this to hold of a node with the local name {@code owner}, if that is known. */
    default RequiredKeys needs(@Nullable String owner) {
        return RequiredKeys.NOTHING;
    }

    static NodeCondition always() {
        return new All(List.of());
    }

    static NodeCondition all(List<NodeCondition> parts) {
        List<NodeCondition> real =
                parts.stream().filter(part -> !part.equals(always())).toList();
        return real.size() == 1 ? real.get(0) : new All(real);
    }

    static NodeCondition any(List<NodeCondition> parts) {
        return parts.size() == 1 ? parts.get(0) : new Any(List.copyOf(parts));
    }

    /** Every part holds. */
    record All(List<NodeCondition> parts) implements NodeCondition {
        @Override
        public boolean holds(TreeNode node, WorkBudget work) {
            for (int i = 0; i < parts.size(); i++) {
                if (!parts.get(i).holds(node, work)) {
                    return false;
                }
            }
            return true;
        }

        @Override
        public RequiredKeys needs(@Nullable String owner) {
            return parts.stream().map(part -> part.needs(owner)).reduce(RequiredKeys.NOTHING, RequiredKeys::and);
        }
    }

    /** At least one part holds. */
    record Any(List<NodeCondition> parts) implements NodeCondition {
        @Override
        public boolean holds(TreeNode node, WorkBudget work) {
            for (int i = 0; i < parts.size(); i++) {
                if (parts.get(i).holds(node, work)) {
                    return true;
                }
            }
            return false;
        }

        @Override
        public RequiredKeys needs(@Nullable String owner) {
            return RequiredKeys.anyOf(
                    parts.stream().map(part -> part.needs(owner)).toList());
        }
    }

    /** Where {@link Has} looks. */
    enum Among {
        CHILDREN,
        DESCENDANTS,
        ATTRIBUTES
    }

    /** There is an element or attribute of this name, of which {@code inner} holds. */
    record Has(Among among, NameTestTest name, NodeCondition inner) implements NodeCondition {
        @Override
        public boolean holds(TreeNode node, WorkBudget work) {
            work.spend(1);
            if (among == Among.ATTRIBUTES) {
                work.spend(node.attributes().size());
                return node.attributes().stream().anyMatch(each -> name.matches(each) && inner.holds(each, work));
            }
            TreeNode each = node.firstChild();
            while (each != null) {
                work.spend(1);
                if (each.isElement() && name.matches(each) && inner.holds(each, work)) {
                    return true;
                }
                each = among == Among.CHILDREN ? each.nextSibling() : each.following(node);
            }
            return false;
        }

        @Override
        public RequiredKeys needs(@Nullable String owner) {
            RequiredKeys below = inner.needs(name.local());
            if (owner != null && below != RequiredKeys.NOTHING) {
                // The names between an event's type and a value add little to those two.
                return below;
            }
            NodeFacet facet = name.namespace() == null ? NodeFacet.PRESENCE : NodeFacet.NAMESPACE;
            return RequiredKeys.of(name.local(), facet, Objects.requireNonNullElse(name.namespace(), ""))
                    .and(below);
        }
    }

    /** The text is exactly this, as XPath compares strings. */
    record TextIs(String value) implements NodeCondition {
        @Override
        public boolean holds(TreeNode node, WorkBudget work) {
            return value.equals(node.text(work));
        }

        @Override
        public RequiredKeys needs(@Nullable String owner) {
            return RequiredKeys.of(owner, NodeFacet.TEXT, value.trim());
        }
    }

    /** The text reads as this number. */
    record NumberIs(double value) implements NodeCondition {
        @Override
        public boolean holds(TreeNode node, WorkBudget work) {
            return value == NodeFacet.number(node.text(work));
        }

        @Override
        public RequiredKeys needs(@Nullable String owner) {
            return RequiredKeys.of(owner, NodeFacet.NUMBER, value);
        }
    }

    /**
     * The trimmed text is this, or names the same identity by another prefix (RFC 7950 section 9.10.3).
     *
     * @param namespace what the value's prefix stands for in the filter; null if it has no declared prefix
     */
    record ContentIs(String value, @Nullable String namespace) implements NodeCondition {
        @Override
        public boolean holds(TreeNode node, WorkBudget work) {
            String text = node.text(work).trim();
            if (value.equals(text)) {
                return true;
            }
            if (namespace == null) {
                return false;
            }
            work.read(value.length());
            return NodeFacet.unprefixed(text).equals(NodeFacet.unprefixed(value))
                    && namespace.equals(node.resolve(text.substring(0, Math.max(0, text.indexOf(':')))));
        }

        @Override
        public RequiredKeys needs(@Nullable String owner) {
            return namespace == null
                    ? RequiredKeys.of(owner, NodeFacet.TEXT, value)
                    : RequiredKeys.of(owner, NodeFacet.UNPREFIXED, NodeFacet.unprefixed(value));
        }
    }
}
