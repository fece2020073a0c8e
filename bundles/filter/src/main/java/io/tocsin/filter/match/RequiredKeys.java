package io.tocsin.filter.match;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What an event must have for a condition to hold: every key of at least one clause. It may ask for less than the
 * condition does, never for more, so keys and clauses can be left out to keep it small.
 */
public final class RequiredKeys {
    /** Any event may do. */
    public static final RequiredKeys NOTHING = new RequiredKeys(List.of(List.of()));

    private static final int MAX_KEYS = 6;
    private static final int MAX_PRODUCT = 16;

    private final List<List<IndexKey>> clauses;

    private RequiredKeys(List<List<IndexKey>> clauses) {
        this.clauses = clauses;
    }

    /** One key, if the node's name is known. */
    static RequiredKeys of(@Nullable String name, NodeFacet facet, Object value) {
        return name == null ? NOTHING : new RequiredKeys(List.of(List.of(new IndexKey(name, facet, value))));
    }

    static RequiredKeys anyOf(List<RequiredKeys> alternatives) {
        return alternatives.contains(NOTHING)
                ? NOTHING
                : new RequiredKeys(alternatives.stream()
                        .flatMap(needs -> needs.clauses.stream())
                        .distinct()
                        .toList());
    }

    RequiredKeys and(RequiredKeys other) {
        if (this == NOTHING || other == NOTHING) {
            return this == NOTHING ? other : this;
        }
        int mine = clauses.size();
        int theirs = other.clauses.size();
        if (mine > 1 && theirs > 1 && (long) mine * theirs > MAX_PRODUCT) {
            // The longer list of values is the likelier to tell this filter from others.
            return mine >= theirs ? this : other;
        }
        List<List<IndexKey>> product = new ArrayList<>();
        for (List<IndexKey> left : clauses) {
            other.clauses.forEach(right -> product.add(join(left, right)));
        }
        return new RequiredKeys(product);
    }

    List<List<IndexKey>> clauses() {
        return clauses;
    }

    private static List<IndexKey> join(List<IndexKey> left, List<IndexKey> right) {
        if (left.size() == MAX_KEYS) {
            return left;
        }
        List<IndexKey> both = new ArrayList<>(left);
        both.addAll(right.subList(0, Math.min(right.size(), MAX_KEYS - left.size())));
        return both;
    }
}
