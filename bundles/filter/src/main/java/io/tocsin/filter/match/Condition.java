package io.tocsin.filter.match;

import io.tocsin.filter.tree.Node;
import io.tocsin.filter.tree.Work;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Something that is true or false of a node. Immutable. */
public interface Condition {
    boolean holds(Node node, Work work);

    /** What an event must have for this to hold of a node with the local name {@code owner}, if that is known. */
    default Needs needs(@Nullable String owner) {
        return Needs.NOTHING;
    }

    static Condition always() {
        return new All(List.of());
    }

    static Condition all(List<Condition> parts) {
        List<Condition> real =
                parts.stream().filter(part -> !part.equals(always())).toList();
        return real.size() == 1 ? real.get(0) : new All(real);
    }

    static Condition any(List<Condition> parts) {
        return parts.size() == 1 ? parts.get(0) : new Any(List.copyOf(parts));
    }

    /** Every part holds. */
    record All(List<Condition> parts) implements Condition {
        @Override
        public boolean holds(Node node, Work work) {
            for (int i = 0; i < parts.size(); i++) {
                if (!parts.get(i).holds(node, work)) {
                    return false;
                }
            }
            return true;
        }

        @Override
        public Needs needs(@Nullable String owner) {
            return parts.stream().map(part -> part.needs(owner)).reduce(Needs.NOTHING, Needs::and);
        }
    }

    /** At least one part holds. */
    record Any(List<Condition> parts) implements Condition {
        @Override
        public boolean holds(Node node, Work work) {
            for (int i = 0; i < parts.size(); i++) {
                if (parts.get(i).holds(node, work)) {
                    return true;
                }
            }
            return false;
        }

        @Override
        public Needs needs(@Nullable String owner) {
            return Needs.anyOf(parts.stream().map(part -> part.needs(owner)).toList());
        }
    }

    /** Where {@link Has} looks. */
    enum Among {
        CHILDREN,
        DESCENDANTS,
        ATTRIBUTES
    }

    /** There is an element or attribute of this name, of which {@code inner} holds. */
    record Has(Among among, Name name, Condition inner) implements Condition {
        @Override
        public boolean holds(Node node, Work work) {
            work.spend(1);
            if (among == Among.ATTRIBUTES) {
                work.spend(node.attributes().size());
                return node.attributes().stream().anyMatch(each -> name.matches(each) && inner.holds(each, work));
            }
            Node each = node.firstChild();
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
        public Needs needs(@Nullable String owner) {
            Needs below = inner.needs(name.local());
            if (owner != null && below != Needs.NOTHING) {
                // The names between an event's type and a value add little to those two.
                return below;
            }
            Facet facet = name.namespace() == null ? Facet.PRESENCE : Facet.NAMESPACE;
            return Needs.of(name.local(), facet, Objects.requireNonNullElse(name.namespace(), ""))
                    .and(below);
        }
    }

    /** The text is exactly this, as XPath compares strings. */
    record TextIs(String value) implements Condition {
        @Override
        public boolean holds(Node node, Work work) {
            return value.equals(node.text(work));
        }

        @Override
        public Needs needs(@Nullable String owner) {
            return Needs.of(owner, Facet.TEXT, value.trim());
        }
    }

    /** The text reads as this number. */
    record NumberIs(double value) implements Condition {
        @Override
        public boolean holds(Node node, Work work) {
            return value == Facet.number(node.text(work));
        }

        @Override
        public Needs needs(@Nullable String owner) {
            return Needs.of(owner, Facet.NUMBER, value);
        }
    }

    /**
     * The trimmed text is this, or names the same identity by another prefix (RFC 7950 section 9.10.3).
     *
     * @param namespace what the value's prefix stands for in the filter; null if it has no declared prefix
     */
    record ContentIs(String value, @Nullable String namespace) implements Condition {
        @Override
        public boolean holds(Node node, Work work) {
            String text = node.text(work).trim();
            if (value.equals(text)) {
                return true;
            }
            if (namespace == null) {
                return false;
            }
            work.read(value.length());
            return Facet.unprefixed(text).equals(Facet.unprefixed(value))
                    && namespace.equals(node.resolve(text.substring(0, Math.max(0, text.indexOf(':')))));
        }

        @Override
        public Needs needs(@Nullable String owner) {
            return namespace == null
                    ? Needs.of(owner, Facet.TEXT, value)
                    : Needs.of(owner, Facet.UNPREFIXED, Facet.unprefixed(value));
        }
    }
}
