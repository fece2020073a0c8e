package io.tocsin.yang.schema;

import io.tocsin.yang.parse.ParsedModule;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Joins the modules of a set with their submodules, and finds the module that an import means. */
final class ModuleLinker {
    /**
     * One revision of a module.
     *
     * @param files has the top-level scope of the module, followed by those of its submodules
     */
    record LinkedModule(SchemaModule module, String revision, List<Scope> files) {}

    private final Map<String, List<LinkedModule>> revisions = new LinkedHashMap<>();
    private final Map<String, List<ParsedModule>> submodules = new HashMap<>();
    private final ModuleProblems problems;

    ModuleLinker(Collection<ParsedModule> parsed, ModuleProblems problems) {
        this.problems = problems;
        for (ParsedModule file : parsed) {
            if (file.belongsTo().isPresent()) {
                submodules
                        .computeIfAbsent(file.name(), name -> new ArrayList<>())
                        .add(file);
            }
        }
        parsed.stream().filter(file -> file.belongsTo().isEmpty()).forEach(this::link);
        Map<String, String> namespaceOwners = new HashMap<>();
        for (LinkedModule linked : implemented()) {
            SchemaModule module = linked.module();
            String owner = namespaceOwners.putIfAbsent(module.namespace(), module.name());
            if (owner != null) {
                problems.add(module.name(), "the module " + owner + " has the same namespace");
            }
            linked.files().forEach(this::checkImports);
        }
    }

    /** Returns the first revision that was given of each module. */
    List<LinkedModule> implemented() {
        return revisions.values().stream().map(all -> all.get(0)).toList();
    }

    /** Finds the revision that an import asks for, or else the implemented one, which nearly always serves as well. */
    @Nullable
    LinkedModule find(ParsedModule.Reference imported) {
        List<LinkedModule> all = revisions.get(imported.name());
        return all == null ? null : choose(all, LinkedModule::revision, imported.revision());
    }

    private static <T> T choose(List<T> candidates, Function<T, String> revisionOf, String wanted) {
        for (T candidate : candidates) {
            if (!wanted.isEmpty() && revisionOf.apply(candidate).equals(wanted)) {
                return candidate;
            }
        }
        return candidates.get(0);
    }

    private void link(ParsedModule main) {
        List<LinkedModule> all = revisions.computeIfAbsent(main.name(), name -> new ArrayList<>());
        SchemaModule module = all.isEmpty()
                ? new SchemaModule(main.name(), main.namespace())
                : all.get(0).module();
        LinkedModule linked = new LinkedModule(module, main.revision(), new ArrayList<>());
        linked.files().add(new Scope(this, linked, main));
        Set<String> included = new HashSet<>();
        for (int i = 0; i < linked.files().size(); i++) {
            for (ParsedModule.Reference include : linked.files().get(i).file().includes()) {
                if (!included.add(include.name())) {
                    continue;
                }
                List<ParsedModule> candidates = submodules.getOrDefault(include.name(), List.of()).stream()
                        .filter(file -> file.belongsTo().equals(Optional.of(main.name())))
                        .toList();
                if (!candidates.isEmpty()) {
                    linked.files()
                            .add(new Scope(
                                    this, linked, choose(candidates, ParsedModule::revision, include.revision())));
                } else if (all.isEmpty()) {
                    problems.add(main.name(), "the submodule " + include.name() + " is missing");
                }
            }
        }
        all.add(linked);
    }

    private void checkImports(Scope file) {
        for (ParsedModule.Reference imported : file.file().imports()) {
            if (find(imported) == null) {
                problems.add(file.module().name(), "the imported module " + imported.name() + " is missing");
            }
        }
    }
}
