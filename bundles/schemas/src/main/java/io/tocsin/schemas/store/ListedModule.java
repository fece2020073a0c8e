package io.tocsin.schemas.store;

import java.util.Comparator;
import java.util.List;

/**
 * A module or submodule as a device lists it.
 *
 * @param revision is empty if the device gives none
 * @param namespace is empty if the device gives none, as for a submodule
 * @param implemented is true if the hello or a YANG library says so; the schema list does not tell
 */
public record ListedModule(String name, String revision, String namespace, List<String> features, boolean implemented) {
    /** Of several revisions of one module, this order has the one first that the device most likely runs. */
    public static final Comparator<ListedModule> PREFERRED_FIRST = Comparator.comparing(
                    (ListedModule module) -> !module.implemented())
            .thenComparing(ListedModule::name)
            .thenComparing(ListedModule::revision, Comparator.reverseOrder());

    /** Returns what tells it from the device's other modules. */
    public String key() {
        return revision.isEmpty() ? name : name + "@" + revision;
    }
}
