package io.tocsin.schemas.compile;

import io.tocsin.yang.parse.ParsedModule;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Follows the imports and includes among some texts. Of several with one name, the first is the preferred one. */
final class ModuleClosure {
    private final Map<String, List<ModuleText>> byName;
    private final Set<String> broken;

    ModuleClosure(Collection<ModuleText> texts, Set<String> brokenNames) {
        this.byName = texts.stream().collect(Collectors.groupingBy(ModuleText::name));
        this.broken = brokenNames;
    }

    /** Returns the text and all that it needs, or nothing if any of them is missing or broken. */
    Optional<Set<ModuleText>> of(ModuleText root) {
        Set<ModuleText> all = new LinkedHashSet<>(List.of(root));
        Deque<ModuleText> open = new ArrayDeque<>(all);
        while (!open.isEmpty()) {
            ModuleText text = open.remove();
            if (broken.contains(text.name())) {
                return Optional.empty();
            }
            for (ParsedModule.Reference reference : text.dependencies()) {
                Optional<ModuleText> needed = find(reference);
                if (needed.isEmpty()) {
                    return Optional.empty();
                }
                if (all.add(needed.get())) {
                    open.add(needed.get());
                }
            }
        }
        return Optional.of(all);
    }

    Optional<ModuleText> find(ParsedModule.Reference reference) {
        return byName.getOrDefault(reference.name(), List.of()).stream()
                .filter(text -> text.satisfies(reference))
                .findFirst();
    }

    boolean isPreferred(ModuleText text) {
        return find(new ParsedModule.Reference(text.name(), "")).equals(Optional.of(text));
    }
}
