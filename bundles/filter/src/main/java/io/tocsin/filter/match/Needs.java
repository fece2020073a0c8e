package io.tocsin.filter.match;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What an event must have for a condition to hold: every key of at least one clause. It may ask for less than the
 * condition does, never for more, so keys and clauses can be left out to keep it small.
 */
public final class Needs {
    /** Any event may do. */
    public static final Needs NOTHING = new Needs(List.of(List.of()));

    private static final int MAX_KEYS = 6;
    private static final int MAX_PRODUCT = 16;

    private final List<List<Key>> clauses;

    private Needs(List<List<Key>> clauses) {
        this.clauses = clauses;
    }

    /** One key, if the node's name is known. */
    static Needs of(@Nullable String name, Facet facet, Object value) {
        return name == null ? NOTHING : new Needs(List.of(List.of(new Key(name, facet, value))));
    }

    static Needs anyOf(List<Needs> alternatives) {
        return alternatives.contains(NOTHING)
                ? NOTHING
                : new Needs(alternatives.stream()
                        .flatMap(needs -> needs.clauses.stream())
                        .distinct()
                        .toList());
    }

    Needs and(Needs other) {
        if (this == NOTHING || other == NOTHING) {
            return this == NOTHING ? other : this;
        }
        int mine = clauses.size();
        int theirs = other.clauses.size();
        if (mine > 1 && theirs > 1 && (long) mine * theirs > MAX_PRODUCT) {
            // The longer list of values is the likelier to tell this filter from others.
            return mine >= theirs ? this : other;
        }
        List<List<Key>> product = new ArrayList<>();
        for (List<Key> left : clauses) {
            other.clauses.forEach(right -> product.add(join(left, right)));
        }
        return new Needs(product);
    }

    List<List<Key>> clauses() {
        return clauses;
    }

    private static List<Key> join(List<Key> left, List<Key> right) {
        if (left.size() == MAX_KEYS) {
            return left;
        }
        List<Key> both = new ArrayList<>(left);
        both.addAll(right.subList(0, Math.min(right.size(), MAX_KEYS - left.size())));
        return both;
    }
}
