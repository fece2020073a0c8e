package io.tocsin.schemas.compile;

import io.tocsin.yang.parse.ParsedModule;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The modules that come from no device: those in Tocsin's bundles, and those in the operator's folder. It is immutable,
 * and equal only to itself.
 */
public final class LocalModules {
    private static final Comparator<ModuleText> NEWEST_FIRST = Comparator.comparing(ModuleText::name)
            .thenComparing(text -> text.parsed().revision(), Comparator.reverseOrder());

    public static final LocalModules NONE = new LocalModules(List.of(), List.of(), Map.of());

    private final List<ModuleText> builtIn;
    private final List<ModuleText> folder;
    private final Map<String, String> fileErrors;
    private final Map<String, List<ModuleText>> byName;

    LocalModules(Collection<ModuleText> builtIn, Collection<ModuleText> folder, Map<String, String> fileErrors) {
        this.builtIn = builtIn.stream().sorted(NEWEST_FIRST).toList();
        this.folder = folder.stream().sorted(NEWEST_FIRST).toList();
        this.fileErrors = Collections.unmodifiableMap(new TreeMap<>(fileErrors));
        this.byName = Stream.concat(this.folder.stream(), this.builtIn.stream())
                .collect(Collectors.groupingBy(ModuleText::name));
    }

    /** Says whether a namespace is one of Tocsin's own, which no device can redefine. */
    static boolean isTocsins(String namespace) {
        return namespace.startsWith("urn:tocsin:");
    }

    /** Returns why files of the folder cannot be used, by their path within it. */
    public Map<String, String> fileErrors() {
        return fileErrors;
    }

    public boolean hasBuiltIn(String name, String revision) {
        return builtIn.stream().anyMatch(text -> text.satisfies(new ParsedModule.Reference(name, revision)));
    }

    List<ModuleText> builtIn() {
        return builtIn;
    }

    List<ModuleText> folder() {
        return folder;
    }

    boolean isBuiltIn(ModuleText text) {
        return builtIn.contains(text);
    }

    /** Returns the module of that revision, or else the newest of that name. The folder wins over the bundles. */
    Optional<ModuleText> find(ParsedModule.Reference wanted) {
        List<ModuleText> named = byName.getOrDefault(wanted.name(), List.of());
        return named.stream()
                .filter(text -> text.satisfies(wanted))
                .findFirst()
                .or(() -> named.stream().findFirst());
    }
}
