package io.tocsin.schemas.compile;

import io.tocsin.yang.schema.YangSchema;
import java.util.List;

/**
 * What is remembered of a compiled schema after the schema itself has left the cache. It is equal only to itself.
 */
public final class SchemaReport {
    private final List<ModuleStatus> modules;
    private final List<OfferedModule> offered;

    SchemaReport(ModuleSelection selection, YangSchema schema, LocalModules local) {
        this.modules = selection.statuses(schema);
        this.offered = OfferedModule.choose(selection, schema, local);
    }

    public List<ModuleStatus> modules() {
        return modules;
    }

    List<OfferedModule> offered() {
        return offered;
    }
}
