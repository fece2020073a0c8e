package io.tocsin.filter;

import io.tocsin.api.Filter;
import io.tocsin.filter.match.KeyIndex;
import io.tocsin.filter.tree.TreeNode;
import io.tocsin.filter.tree.WorkBudget;
import io.tocsin.internal.filter.CompiledFilter;
import io.tocsin.internal.filter.FilterIndex;
import io.tocsin.internal.filter.FilterInput;
import io.tocsin.internal.filter.FilterResult;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Matches an event against many filters. It tests only the filters that the event could pass, and tests equal filters
 * once. The callback of {@link #match} may add and remove targets.
 */
final class DefaultFilterIndex<T> implements FilterIndex<T> {
    /** A filter, with all the targets that were added with an equal one. */
    private static final class FilterGroup<T> {
        final BoundedFilter filter;
        final Set<T> targets = Collections.newSetFromMap(new IdentityHashMap<>(1));
        long lastFoundInSearch;

        /** A copy of the targets that stays the same while callbacks run. It is null after the targets have changed. */
        @Nullable
        List<T> snapshot;

        FilterGroup(BoundedFilter filter) {
            this.filter = filter;
        }

        List<T> targets() {
            snapshot = snapshot != null ? snapshot : List.copyOf(targets);
            return snapshot;
        }
    }

    private final Map<Filter, FilterGroup<T>> byDefinition = new HashMap<>();
    private final IdentityHashMap<T, FilterGroup<T>> byTarget = new IdentityHashMap<>();
    private final KeyIndex<FilterGroup<T>> byKey = new KeyIndex<>();
    private long searchNumber;

    @Override
    public void add(T target, CompiledFilter filter) {
        remove(target);
        FilterGroup<T> group = byDefinition.computeIfAbsent(filter.definition(), definition -> {
            FilterGroup<T> added = new FilterGroup<>((BoundedFilter) filter);
            byKey.add(added, added.filter.requiredKeys());
            return added;
        });
        group.targets.add(target);
        group.snapshot = null;
        byTarget.put(target, group);
    }

    @Override
    public void remove(T target) {
        FilterGroup<T> group = byTarget.remove(target);
        if (group == null) {
            return;
        }
        group.targets.remove(target);
        group.snapshot = null;
        if (group.targets.isEmpty()) {
            byDefinition.remove(group.filter.definition());
            byKey.remove(group, group.filter.requiredKeys());
        }
    }

    @Override
    public boolean isEmpty() {
        return byTarget.isEmpty();
    }

    @Override
    public void match(FilterInput event, BiConsumer<T, FilterResult> matches) {
        for (FilterGroup<T> group : candidatesFor((ParsedEvent) event)) {
            FilterResult result = group.filter.test(event);
            if (result != FilterResult.DROP) {
                List<T> targets = group.targets();
                for (int i = 0; i < targets.size(); i++) {
                    matches.accept(targets.get(i), result);
                }
            }
        }
    }

    private List<FilterGroup<T>> candidatesFor(ParsedEvent event) {
        TreeNode root = byDefinition.size() > 1 ? event.root() : null;
        if (root == null) {
            return new ArrayList<>(byDefinition.values());
        }
        List<FilterGroup<T>> found = new ArrayList<>();
        searchNumber++;
        try {
            byKey.find(root, event.newBudget(), group -> {
                if (group.lastFoundInSearch != searchNumber) {
                    group.lastFoundInSearch = searchNumber;
                    found.add(group);
                }
            });
            return found;
        } catch (WorkBudget.ExhaustedException e) {
            return new ArrayList<>(byDefinition.values());
        }
    }
}
