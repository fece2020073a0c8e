package io.tocsin.schemas.compile;

import io.tocsin.schemas.store.FetchResult;
import io.tocsin.schemas.store.ListedModule;
import io.tocsin.schemas.store.ModuleSet;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** All that decides which modules an event is read with. Devices with equal keys share one compiled schema. */
record SchemaKey(ModuleSet set, Map<String, FetchResult> ownTexts, LocalModules local) {
    /** Returns the key of sources that list no modules. */
    static SchemaKey localOnly(LocalModules local) {
        return new SchemaKey(ModuleSet.EMPTY, Map.of(), local);
    }

    @Nullable
    FetchResult resultOf(ListedModule module) {
        return ownTexts.getOrDefault(module.key(), set.results().get(module.key()));
    }
}
