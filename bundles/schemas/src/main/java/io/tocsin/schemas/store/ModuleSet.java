package io.tocsin.schemas.store;

import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * The modules of all devices that list exactly the same ones, with the texts that have been fetched for them so far. It
 * is immutable, and equal only to itself, so it is a cheap key for what is compiled from it.
 */
public final class ModuleSet {
    public static final ModuleSet EMPTY = of(List.of(), Instant.EPOCH);

    private final String id;
    private final Instant created;
    private final List<ListedModule> modules;
    private final Map<String, FetchResult> results;

    ModuleSet(String id, Instant created, List<ListedModule> modules, Map<String, FetchResult> results) {
        this.id = id;
        this.created = created;
        this.modules = List.copyOf(modules);
        this.results = Map.copyOf(results);
    }

    /** Returns a set of which nothing has been fetched yet. The order of the modules does not matter. */
    public static ModuleSet of(Collection<ListedModule> modules, Instant created) {
        List<ListedModule> sorted =
                modules.stream().sorted(ListedModule.PREFERRED_FIRST).toList();
        return new ModuleSet(Hashes.of(SchemaFormat.describe(sorted)), created, sorted, Map.of());
    }

    /** Returns a hash of the list of modules, which is the same on every node. */
    public String id() {
        return id;
    }

    public Instant created() {
        return created;
    }

    /** Returns the modules in the order of {@link ListedModule#PREFERRED_FIRST}. */
    public List<ListedModule> modules() {
        return modules;
    }

    /** Returns the results by {@link ListedModule#key}. A module that has none has not been asked for. */
    public Map<String, FetchResult> results() {
        return results;
    }

    /** Returns the set with further results. A text is never replaced, so the events of other devices keep their JSON. */
    public ModuleSet with(Map<String, FetchResult> more) {
        Map<String, FetchResult> merged = new HashMap<>(results);
        more.forEach((key, result) -> merged.merge(key, result, (old, added) -> old.hasText() ? old : added));
        return merged.equals(results) ? this : new ModuleSet(id, created, withUnlisted(merged.keySet()), merged);
    }

    /** A module can import or include one that the device serves without listing it. Its key is its name. */
    private List<ListedModule> withUnlisted(Set<String> keys) {
        Set<String> unlisted = new TreeSet<>(keys);
        modules.forEach(module -> unlisted.remove(module.key()));
        return Stream.concat(
                        modules.stream(),
                        unlisted.stream().map(name -> new ListedModule(name, "", "", List.of(), false)))
                .toList();
    }
}
