package io.tocsin.yang.schema;

import io.tocsin.yang.parse.Statement;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Collects what is wrong with each module of a set, up to a limit for each. */
final class ModuleProblems {
    private static final int MAX_PER_MODULE = 20;

    private final Map<String, Set<String>> byModule = new TreeMap<>();

    void add(String module, String problem) {
        Set<String> problems = byModule.computeIfAbsent(module, name -> new LinkedHashSet<>());
        if (!problems.contains(problem)) {
            problems.add(problems.size() < MAX_PER_MODULE ? problem : "there are more problems");
        }
    }

    /** Adds a problem that a module has because of a statement, which may stand in a file that the module imports. */
    void add(SchemaModule module, Scope scope, Statement statement, String problem) {
        add(module.name(), scope.locate(statement) + ": " + problem);
    }

    Map<String, List<String>> toMap() {
        Map<String, List<String>> copy = new TreeMap<>();
        byModule.forEach((module, problems) -> copy.put(module, List.copyOf(problems)));
        return Collections.unmodifiableMap(copy);
    }
}
