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

/** Tests only the filters that an event could pass, and equal filters once. The callback may add and remove targets. */
final class DefaultFilterIndex<T> implements FilterIndex<T> {
    /** The targets of one filter. */
    private static final class Group<T> {
        final BoundedFilter filter;
        final Set<T> targets = Collections.newSetFromMap(new IdentityHashMap<>(1));
        long foundInRound;

        /** A copy of the targets, which a callback cannot disturb; null when they have changed. */
        @Nullable
        List<T> copy;

        Group(BoundedFilter filter) {
            this.filter = filter;
        }

        List<T> targets() {
            copy = copy != null ? copy : List.copyOf(targets);
            return copy;
        }
    }

    private final Map<Filter, Group<T>> byDefinition = new HashMap<>();
    private final IdentityHashMap<T, Group<T>> byTarget = new IdentityHashMap<>();
    private final KeyIndex<Group<T>> byKey = new KeyIndex<>();
    private long round;

    @Override
    public void add(T target, CompiledFilter filter) {
        remove(target);
        Group<T> group = byDefinition.computeIfAbsent(filter.definition(), definition -> {
            Group<T> added = new Group<>((BoundedFilter) filter);
            byKey.add(added, added.filter.needs());
            return added;
        });
        group.targets.add(target);
        group.copy = null;
        byTarget.put(target, group);
    }

    @Override
    public void remove(T target) {
        Group<T> group = byTarget.remove(target);
        if (group == null) {
            return;
        }
        group.targets.remove(target);
        group.copy = null;
        if (group.targets.isEmpty()) {
            byDefinition.remove(group.filter.definition());
            byKey.remove(group, group.filter.needs());
        }
    }

    @Override
    public boolean isEmpty() {
        return byTarget.isEmpty();
    }

    @Override
    public void match(FilterInput event, BiConsumer<T, FilterResult> matches) {
        for (Group<T> group : worthTesting((ParsedEvent) event)) {
            FilterResult verdict = group.filter.test(event);
            if (verdict != FilterResult.DROP) {
                List<T> targets = group.targets();
                for (int i = 0; i < targets.size(); i++) {
                    matches.accept(targets.get(i), verdict);
                }
            }
        }
    }

    private List<Group<T>> worthTesting(ParsedEvent event) {
        TreeNode root = byDefinition.size() > 1 ? event.root() : null;
        if (root == null) {
            return new ArrayList<>(byDefinition.values());
        }
        List<Group<T>> found = new ArrayList<>();
        round++;
        try {
            byKey.find(root, event.allowance(), group -> {
                if (group.foundInRound != round) {
                    group.foundInRound = round;
                    found.add(group);
                }
            });
            return found;
        } catch (WorkBudget.Exhausted e) {
            return new ArrayList<>(byDefinition.values());
        }
    }
}
