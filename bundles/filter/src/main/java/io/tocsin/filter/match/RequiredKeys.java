package io.tocsin.filter.match;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Describes what an event must contain for a condition to be true: every key of at least one clause. It may require
 * less than the condition does, but never more. It is therefore safe to leave a requirement out to keep it small.
 */
public final class RequiredKeys {
    /** Requires nothing, so every event meets it. */
    public static final RequiredKeys NONE = new RequiredKeys(List.of(List.of()));

    private static final int MAX_KEYS_PER_CLAUSE = 6;
    private static final int MAX_COMBINED_CLAUSES = 16;

    private final List<List<IndexKey>> clauses;

    private RequiredKeys(List<List<IndexKey>> clauses) {
        this.clauses = clauses;
    }

    /** Requires one key, or nothing if the node's name is not known. */
    static RequiredKeys of(@Nullable String name, NodeFacet facet, Object value) {
        return name == null ? NONE : new RequiredKeys(List.of(List.of(new IndexKey(name, facet, value))));
    }

    static RequiredKeys anyOf(List<RequiredKeys> alternatives) {
        return alternatives.contains(NONE)
                ? NONE
                : new RequiredKeys(alternatives.stream()
                        .flatMap(requiredKeys -> requiredKeys.clauses.stream())
                        .distinct()
                        .toList());
    }

    RequiredKeys and(RequiredKeys other) {
        if (this == NONE || other == NONE) {
            return this == NONE ? other : this;
        }
        int ownCount = clauses.size();
        int otherCount = other.clauses.size();
        if (ownCount > 1 && otherCount > 1 && (long) ownCount * otherCount > MAX_COMBINED_CLAUSES) {
            // Keep the side with more clauses, since it is more likely to tell this filter from others.
            return ownCount >= otherCount ? this : other;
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
        if (left.size() == MAX_KEYS_PER_CLAUSE) {
            return left;
        }
        List<IndexKey> both = new ArrayList<>(left);
        both.addAll(right.subList(0, Math.min(right.size(), MAX_KEYS_PER_CLAUSE - left.size())));
        return both;
    }
}
