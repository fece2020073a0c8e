package io.tocsin.schemas.compile;

import io.tocsin.yang.parse.ParsedModule;
import io.tocsin.yang.parse.Statement;
import io.tocsin.yang.schema.YangSchema;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * A module or submodule of one schema that clients need for its notifications.
 *
 * @param implemented is false if it is only imported or included
 */
record OfferedModule(ModuleText text, List<String> features, boolean implemented) {
    /**
     * Picks the modules that define or augment notifications, and those that derive identities for them, with all that
     * they need. A module is left out if it, or anything that it needs, is missing or broken.
     */
    static List<OfferedModule> choose(ModuleSelection selection, YangSchema schema, LocalModules local) {
        Set<String> withheld = new HashSet<>(schema.problems().keySet());
        selection.texts().stream()
                .map(ModuleText::parsed)
                .filter(OfferedModule::crashesYangcli)
                .map(ParsedModule::name)
                .forEach(withheld::add);
        ModuleClosure closure = new ModuleClosure(selection.texts(), withheld);
        Set<ModuleText> needed = new LinkedHashSet<>();
        Set<String> implemented = new HashSet<>();
        Predicate<ModuleText> candidate = text -> text.parsed().belongsTo().isEmpty()
                && (selection.isListed(text)
                        || LocalModules.isTocsins(text.parsed().namespace()));
        Consumer<ModuleText> offer = text -> closure.of(text).ifPresent(all -> {
            if (implemented.add(text.name())) {
                needed.addAll(all);
            }
        });
        selection.texts().stream()
                .filter(candidate.and(text -> schema.notificationModules().contains(text.name())))
                .forEach(offer);

        // A strict client accepts an identity only from a module that it knows as implemented.
        Set<String> bases = needed.stream()
                .filter(text -> text.hasIdentities() && !local.isBuiltIn(text))
                .map(text -> text.parsed().belongsTo().orElse(text.name()))
                .collect(Collectors.toSet());
        selection.texts().stream()
                .filter(candidate.and(text -> bases.contains(text.name())
                        || (text.hasIdentities()
                                && text.dependencies().stream().anyMatch(base -> bases.contains(base.name())))))
                .forEach(offer);

        // So does it a node only from one, and an augment puts its nodes below those of its target.
        Set<String> targets = needed.stream()
                .filter(text -> implemented.contains(text.parsed().belongsTo().orElse(text.name())))
                .flatMap(text -> text.parsed().changedModules().stream())
                .collect(Collectors.toSet());
        return needed.stream()
                .map(text -> new OfferedModule(
                        text,
                        selection.featuresOf(text),
                        closure.isPreferred(text)
                                && (implemented.contains(text.name()) || targets.contains(text.name()))))
                .toList();
    }

    /**
     * yangcli 2.13 loads all that the YANG library lists, and aborts on a submodule with an identityref whose base is in
     * the submodule's own module. That is valid YANG, but offering it would lock every user of yangcli out.
     */
    private static boolean crashesYangcli(ParsedModule module) {
        return module.belongsTo().isPresent() && refersToOwnIdentity(module.statement(), module.prefix());
    }

    private static boolean refersToOwnIdentity(Statement statement, String ownPrefix) {
        if (statement.is("type") && statement.argument().equals("identityref")) {
            return statement.all("base").stream()
                    .map(Statement::argument)
                    .anyMatch(base -> !base.contains(":") || base.startsWith(ownPrefix + ":"));
        }
        return statement.children().stream().anyMatch(child -> refersToOwnIdentity(child, ownPrefix));
    }
}
