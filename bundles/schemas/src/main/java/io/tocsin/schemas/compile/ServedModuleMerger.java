package io.tocsin.schemas.compile;

import io.tocsin.internal.schema.ServedModule;
import io.tocsin.yang.parse.ParsedModule;
import io.tocsin.yang.schema.YangSchema;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Makes one consistent list out of the modules that several kinds of device offer. A YANG library can implement only one
 * revision of a module, so the newest is taken. Tocsin's own modules win over a device's, as they do in the server. What
 * does not compile in that company is left out.
 */
final class ServedModuleMerger {
    private ServedModuleMerger() {}

    static List<ServedModule> merge(List<SchemaReport> reports, LocalModules local) {
        List<OfferedModule> offers = reports.stream()
                .flatMap(report -> report.offered().stream())
                .sorted(Comparator.comparing((OfferedModule offer) -> !offer.implemented())
                        .thenComparing(offer -> offer.text().parsed().revision(), Comparator.reverseOrder()))
                .toList();
        Map<String, ModuleText> texts = distinctTexts(offers, local);
        Set<String> broken = YangSchema.compile(
                        texts.values().stream().map(ModuleText::parsed).toList())
                .problems()
                .keySet();
        ModuleClosure closure = new ModuleClosure(texts.values(), broken);
        Map<String, Set<String>> featuresOfImplemented = new HashMap<>();
        Set<ModuleText> needed = new HashSet<>();
        for (OfferedModule offer : offers) {
            String name = offer.text().name();
            if (offer.implemented()) {
                closure.find(new ParsedModule.Reference(name, ""))
                        .flatMap(closure::of)
                        .ifPresent(all -> {
                            needed.addAll(all);
                            featuresOfImplemented
                                    .computeIfAbsent(name, unused -> new TreeSet<>())
                                    .addAll(offer.features());
                        });
            }
        }
        return needed.stream()
                .filter(text -> text.parsed().belongsTo().isEmpty())
                .sorted(Comparator.comparing(text -> text.parsed().toString()))
                .map(text -> describe(text, closure, featuresOfImplemented))
                .toList();
    }

    /** Keeps one text for each name and revision, and one name for each namespace. */
    private static Map<String, ModuleText> distinctTexts(List<OfferedModule> offers, LocalModules local) {
        Map<String, ModuleText> texts = new LinkedHashMap<>();
        Map<String, String> namesByNamespace = new HashMap<>();
        Stream.concat(local.builtIn().stream(), offers.stream().map(OfferedModule::text))
                .forEach(text -> {
                    String namespace = text.parsed().namespace();
                    if (namespace.isEmpty()
                            || namesByNamespace
                                    .computeIfAbsent(namespace, unused -> text.name())
                                    .equals(text.name())) {
                        texts.putIfAbsent(text.parsed().toString(), text);
                    }
                });
        return texts;
    }

    private static ServedModule describe(
            ModuleText text, ModuleClosure closure, Map<String, Set<String>> featuresOfImplemented) {
        ParsedModule module = text.parsed();
        Set<String> features = closure.isPreferred(text) ? featuresOfImplemented.get(module.name()) : null;
        List<ServedModule> submodules = closure.of(text).orElse(Set.of()).stream()
                .filter(part -> part.parsed().belongsTo().equals(Optional.of(module.name())))
                .map(part -> new ServedModule(
                        part.name(),
                        part.parsed().revision(),
                        module.namespace(),
                        List.of(),
                        false,
                        List.of(),
                        part.source()))
                .toList();
        return new ServedModule(
                module.name(),
                module.revision(),
                module.namespace(),
                features != null ? List.copyOf(features) : List.of(),
                features != null,
                submodules,
                text.source());
    }
}
