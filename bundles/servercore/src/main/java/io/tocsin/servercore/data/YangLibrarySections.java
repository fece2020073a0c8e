package io.tocsin.servercore.data;

import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.servercore.schema.RestconfModules;
import io.tocsin.servercore.schema.YangModule;
import io.tocsin.servercore.schema.YangModuleRegistry;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** Writes the YANG library, in its current and in its older form. */
public final class YangLibrarySections {
    private static final String ALL = "tocsin";
    private static final List<String> NAME = List.of("name");
    private static final List<String> VERSION = List.of("name", "revision");
    private static final List<String> VALUE = List.of(SchemaShape.SELF);

    private YangLibrarySections() {}

    /** Returns the section {@code /yang-library} (RFC 8525). */
    public static DatastoreSection library(YangModuleRegistry modules) {
        Map<String, List<String>> keys = Map.ofEntries(
                Map.entry("yang-library/datastore", NAME),
                Map.entry("yang-library/module-set", NAME),
                Map.entry("yang-library/module-set/import-only-module", VERSION),
                Map.entry("yang-library/module-set/import-only-module/location", VALUE),
                Map.entry("yang-library/module-set/import-only-module/submodule", NAME),
                Map.entry("yang-library/module-set/import-only-module/submodule/location", VALUE),
                Map.entry("yang-library/module-set/module", NAME),
                Map.entry("yang-library/module-set/module/feature", VALUE),
                Map.entry("yang-library/module-set/module/location", VALUE),
                Map.entry("yang-library/module-set/module/submodule", NAME),
                Map.entry("yang-library/module-set/module/submodule/location", VALUE),
                Map.entry("yang-library/schema", NAME),
                Map.entry("yang-library/schema/module-set", VALUE));
        return DatastoreSection.of(YangModuleRegistry.LIBRARY, "yang-library", keys, (xml, context) -> {
            xml.start("module-set").leaf("name", ALL);
            listed(modules, context).stream()
                    .sorted(Comparator.comparing(module -> !module.implemented()))
                    .forEach(module -> {
                        xml.start(module.implemented() ? "module" : "import-only-module");
                        describe(xml, module, !module.revision().isEmpty());
                        locate(xml, "location", module, context);
                        listSubmodules(xml, "location", module, context, false).end();
                    });
            xml.end().start("schema").leaf("name", ALL).leaf("module-set", ALL).end();
            for (Datastores.Name datastore : Datastores.Name.values()) {
                datastore
                        .writeTo(xml.start("datastore").start("name"))
                        .end()
                        .leaf("schema", ALL)
                        .end();
            }
            xml.leaf("content-id", modules.contentId(context.view()));
        });
    }

    /**
     * Returns the section {@code /modules-state} (RFC 7895), which the capability {@code yang-library:1.0} promises.
     */
    public static DatastoreSection modulesState(YangModuleRegistry modules) {
        Map<String, List<String>> keys = Map.of(
                "modules-state/module",
                VERSION,
                "modules-state/module/feature",
                VALUE,
                "modules-state/module/submodule",
                VERSION);
        return DatastoreSection.of(YangModuleRegistry.LIBRARY, "modules-state", keys, (xml, context) -> {
            xml.leaf("module-set-id", modules.contentId(context.view()));
            for (YangModule module : listed(modules, context)) {
                describe(xml.start("module"), module, true);
                locate(xml, "schema", module, context)
                        .leaf("conformance-type", module.implemented() ? "implement" : "import");
                listSubmodules(xml, "schema", module, context, true).end();
            }
        });
    }

    private static List<YangModule> listed(YangModuleRegistry modules, ReadContext context) {
        List<YangModule> all = modules.visibleTo(context.view());
        return context.restconfRoot().isPresent() ? RestconfModules.addTo(all) : all;
    }

    private static XmlWriter listSubmodules(
            XmlWriter xml, String locationLeaf, YangModule module, ReadContext context, boolean revisionIsKey) {
        for (YangModule submodule : module.submodules()) {
            xml.start("submodule").leaf("name", submodule.name());
            if (revisionIsKey || !submodule.revision().isEmpty()) {
                xml.leaf("revision", submodule.revision());
            }
            locate(xml, locationLeaf, submodule, context).end();
        }
        return xml;
    }

    private static XmlWriter locate(XmlWriter xml, String leaf, YangModule module, ReadContext context) {
        context.restconfRoot().ifPresent(root -> xml.leaf(leaf, RestconfModules.location(root, module)));
        return xml;
    }

    private static void describe(XmlWriter xml, YangModule module, boolean withRevision) {
        xml.leaf("name", module.name());
        if (withRevision) {
            xml.leaf("revision", module.revision());
        }
        xml.leaf("namespace", module.namespace());
        module.features().forEach(feature -> xml.leaf("feature", feature));
    }
}
