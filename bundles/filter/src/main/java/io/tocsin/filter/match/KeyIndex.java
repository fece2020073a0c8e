package io.tocsin.filter.match;

import io.tocsin.filter.tree.Node;
import io.tocsin.filter.tree.Work;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Finds the items whose {@link Needs} an event meets, at a cost that goes by the event and by what is found, not by the
 * number of items. Each clause is a path in a trie of keys. One walk over the event collects the keys that any clause
 * could ask for, and the trie is followed along those alone. For one thread.
 */
public final class KeyIndex<T> {
    private static final Facet[] FACETS = Facet.values();

    private static final class Branch<T> {
        final Map<Key, Branch<T>> next = new HashMap<>();
        final Set<T> items = new LinkedHashSet<>();
    }

    private final Branch<T> trunk = new Branch<>();

    /** For each local name, how many branches ask for each facet. */
    private final Map<String, int[]> watched = new HashMap<>();

    public void add(T item, Needs needs) {
        for (List<Key> clause : needs.clauses()) {
            Branch<T> branch = trunk;
            for (Key key : clause) {
                branch = branch.next.computeIfAbsent(key, added -> {
                    watch(added, 1);
                    return new Branch<>();
                });
            }
            branch.items.add(item);
        }
    }

    /** Takes out an item, given the needs that it was added with. */
    public void remove(T item, Needs needs) {
        needs.clauses().forEach(clause -> remove(item, clause, trunk));
    }

    private void remove(T item, List<Key> clause, Branch<T> branch) {
        if (clause.isEmpty()) {
            branch.items.remove(item);
            return;
        }
        Branch<T> next = branch.next.get(clause.get(0));
        if (next != null) {
            remove(item, clause.subList(1, clause.size()), next);
            if (next.items.isEmpty() && next.next.isEmpty()) {
                branch.next.remove(clause.get(0));
                watch(clause.get(0), -1);
            }
        }
    }

    @SuppressWarnings("EnumOrdinal") // The counts are read for every element of every event.
    private void watch(Key key, int change) {
        int[] counts = watched.computeIfAbsent(key.name(), name -> new int[FACETS.length]);
        counts[key.facet().ordinal()] += change;
        if (Arrays.stream(counts).allMatch(count -> count == 0)) {
            watched.remove(key.name());
        }
    }

    /** Reports an item once for each of its clauses that is met. If the work runs out, none has been reported. */
    public void find(Node root, Work work, Consumer<T> found) {
        Set<Key> keys = new HashSet<>();
        for (Node node = root.firstChild(); node != null; node = node.following(root)) {
            if (node.isElement()) {
                collect(node, work, keys);
                for (int i = 0; i < node.attributes().size(); i++) {
                    collect(node.attributes().get(i), work, keys);
                }
            }
        }
        follow(trunk, keys, found);
    }

    private void collect(Node node, Work work, Set<Key> keys) {
        int[] counts = watched.get(node.name());
        for (int i = 0; counts != null && i < counts.length; i++) {
            if (counts[i] > 0) {
                keys.add(new Key(node.name(), FACETS[i], FACETS[i].of(node, work)));
            }
        }
    }

    private void follow(Branch<T> branch, Set<Key> keys, Consumer<T> found) {
        branch.items.forEach(found);
        if (branch.next.size() < keys.size()) {
            branch.next.forEach((key, next) -> {
                if (keys.contains(key)) {
                    follow(next, keys, found);
                }
            });
            return;
        }
        for (Key key : keys) {
            Branch<T> next = branch.next.get(key);
            if (next != null) {
                follow(next, keys, found);
            }
        }
    }
}
