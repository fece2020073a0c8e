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
 * Finds the items whose {@link RequiredKeys} an event has. The cost depends on the event and on how many items are
 * found, but not on how many the index holds.
 *
 * <p>Each clause of an item is a path in a trie of keys. One walk over the event collects the keys that any clause
 * could ask for, and the search follows only those keys through the trie. This class is not thread-safe.
 */
public final class KeyIndex<T> {
    private static final NodeFacet[] FACETS = NodeFacet.values();

    private static final class TrieNode<T> {
        final Map<IndexKey, TrieNode<T>> children = new HashMap<>();
        final Set<T> items = new LinkedHashSet<>();
    }

    private final TrieNode<T> trieRoot = new TrieNode<>();

    /** Counts, for each local name, how many trie nodes ask for each facet. */
    private final Map<String, int[]> facetCounts = new HashMap<>();

    public void add(T item, RequiredKeys requiredKeys) {
        for (List<IndexKey> clause : requiredKeys.clauses()) {
            TrieNode<T> trieNode = trieRoot;
            for (IndexKey key : clause) {
                trieNode = trieNode.children.computeIfAbsent(key, added -> {
                    countFacet(added, 1);
                    return new TrieNode<>();
                });
            }
            trieNode.items.add(item);
        }
    }

    /** Removes an item. The keys must be those that it was added with. */
    public void remove(T item, RequiredKeys requiredKeys) {
        requiredKeys.clauses().forEach(clause -> remove(item, clause, trieRoot));
    }

    private void remove(T item, List<IndexKey> clause, TrieNode<T> trieNode) {
        if (clause.isEmpty()) {
            trieNode.items.remove(item);
            return;
        }
        TrieNode<T> next = trieNode.children.get(clause.get(0));
        if (next != null) {
            remove(item, clause.subList(1, clause.size()), next);
            if (next.items.isEmpty() && next.children.isEmpty()) {
                trieNode.children.remove(clause.get(0));
                countFacet(clause.get(0), -1);
            }
        }
    }

    @SuppressWarnings("EnumOrdinal") // The counts are read for every element of every event.
    private void countFacet(IndexKey key, int change) {
        int[] counts = facetCounts.computeIfAbsent(key.name(), name -> new int[FACETS.length]);
        counts[key.facet().ordinal()] += change;
        if (Arrays.stream(counts).allMatch(count -> count == 0)) {
            facetCounts.remove(key.name());
        }
    }

    /**
     * Reports an item once for each of its clauses that the event meets. If the budget runs out, nothing is reported.
     */
    public void find(TreeNode root, WorkBudget budget, Consumer<T> found) {
        Set<IndexKey> keys = new HashSet<>();
        for (TreeNode node = root.firstChild(); node != null; node = node.following(root)) {
            if (node.isElement()) {
                collectKeys(node, budget, keys);
                for (int i = 0; i < node.attributes().size(); i++) {
                    collectKeys(node.attributes().get(i), budget, keys);
                }
            }
        }
        search(trieRoot, keys, found);
    }

    private void collectKeys(TreeNode node, WorkBudget budget, Set<IndexKey> keys) {
        int[] counts = facetCounts.get(node.name());
        for (int i = 0; counts != null && i < counts.length; i++) {
            if (counts[i] > 0) {
                keys.add(new IndexKey(node.name(), FACETS[i], FACETS[i].of(node, budget)));
            }
        }
    }

    private void search(TrieNode<T> trieNode, Set<IndexKey> keys, Consumer<T> found) {
        trieNode.items.forEach(found);
        if (trieNode.children.size() < keys.size()) {
            trieNode.children.forEach((key, next) -> {
                if (keys.contains(key)) {
                    search(next, keys, found);
                }
            });
            return;
        }
        for (IndexKey key : keys) {
            TrieNode<T> next = trieNode.children.get(key);
            if (next != null) {
                search(next, keys, found);
            }
        }
    }
}
