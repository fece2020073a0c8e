package io.tocsin.filter.match;

import io.tocsin.filter.tree.TreeNode;
import io.tocsin.filter.tree.WorkBudget;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Finds the items whose {@link RequiredKeys} an event meets, at a cost that goes by the event and by what is found, not by the
 * number of items. Each clause is a path in a trie of keys. One walk over the event collects the keys that any clause
 * could ask for, and the trie is followed along those alone. For one thread.
 */
public final class KeyIndex<T> {
    private static final NodeFacet[] FACETS = NodeFacet.values();

    private static final class Branch<T> {
        final Map<IndexKey, Branch<T>> next = new HashMap<>();
        final Set<T> items = new LinkedHashSet<>();
    }

    private final Branch<T> trunk = new Branch<>();

    /** For each local name, how many branches ask for each facet. */
    private final Map<String, int[]> watched = new HashMap<>();

    public void add(T item, RequiredKeys needs) {
        for (List<IndexKey> clause : needs.clauses()) {
            Branch<T> branch = trunk;
            for (IndexKey key : clause) {
                branch = branch.next.computeIfAbsent(key, added -> {
                    watch(added, 1);
                    return new Branch<>();
                });
            }
            branch.items.add(item);
        }
    }

    /** Takes out an item, given the needs that it was added with. */
    public void remove(T item, RequiredKeys needs) {
        needs.clauses().forEach(clause -> remove(item, clause, trunk));
    }

    private void remove(T item, List<IndexKey> clause, Branch<T> branch) {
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
    private void watch(IndexKey key, int change) {
        int[] counts = watched.computeIfAbsent(key.name(), name -> new int[FACETS.length]);
        counts[key.facet().ordinal()] += change;
        if (Arrays.stream(counts).allMatch(count -> count == 0)) {
            watched.remove(key.name());
        }
    }

    /** Reports an item once for each of its clauses that is met. If the work runs out, none has been reported. */
    public void find(TreeNode root, WorkBudget work, Consumer<T> found) {
        Set<IndexKey> keys = new HashSet<>();
        for (TreeNode node = root.firstChild(); node != null; node = node.following(root)) {
            if (node.isElement()) {
                collect(node, work, keys);
                for (int i = 0; i < node.attributes().size(); i++) {
                    collect(node.attributes().get(i), work, keys);
                }
            }
        }
        follow(trunk, keys, found);
    }

    private void collect(TreeNode node, WorkBudget work, Set<IndexKey> keys) {
        int[] counts = watched.get(node.name());
        for (int i = 0; counts != null && i < counts.length; i++) {
            if (counts[i] > 0) {
                keys.add(new IndexKey(node.name(), FACETS[i], FACETS[i].of(node, work)));
            }
        }
    }

    private void follow(Branch<T> branch, Set<IndexKey> keys, Consumer<T> found) {
        branch.items.forEach(found);
        if (branch.next.size() < keys.size()) {
            branch.next.forEach((key, next) -> {
                if (keys.contains(key)) {
                    follow(next, keys, found);
                }
            });
            return;
        }
        for (IndexKey key : keys) {
            Branch<T> next = branch.next.get(key);
            if (next != null) {
                follow(next, keys, found);
            }
        }
    }
}
