package io.tocsin.schemas.compile;

import io.tocsin.internal.text.Texts;
import io.tocsin.schemas.store.FetchResult;
import io.tocsin.schemas.store.ListedModule;
import io.tocsin.yang.parse.ParsedModule;
import io.tocsin.yang.parse.YangException;
import io.tocsin.yang.schema.YangSchema;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The texts that one schema is compiled from. The device's own come first. The folder and Tocsin's bundles stand in for
 * what it lists or imports and has not sent. A device that has sent nothing gets the whole folder. A listed module with
 * no text at all becomes an empty module, so that JSON can at least use its name.
 */
final class ModuleSelection {
    private static final int MAX_PROBLEMS_SHOWN = 3;

    private final SchemaKey key;
    private final Set<ModuleText> texts = new LinkedHashSet<>();
    private final Set<String> names = new HashSet<>();
    private final Map<ModuleText, List<String>> features = new HashMap<>();
    private final Map<ModuleStatus, Optional<ModuleText>> statuses = new LinkedHashMap<>();
    private boolean unreadable;

    ModuleSelection(SchemaKey key, ParsedTexts stored) {
        this.key = key;
        Set<ModuleText> notImplemented = new HashSet<>();
        for (ListedModule listed : key.set().modules()) {
            select(listed, stored).ifPresent(text -> {
                add(text);
                features.putIfAbsent(text, listed.features());
                if (!listed.implemented()) {
                    notImplemented.add(text);
                }
            });
        }
        dropUnusedDeviations(notImplemented);
        if (statuses.keySet().stream().noneMatch(status -> status.origin() == ModuleStatus.Origin.DEVICE)) {
            key.local().folder().forEach(this::add);
        }
        if (key.set().modules().isEmpty()) {
            describeFolder();
        }
        addDependencies();
        key.local().builtIn().stream().filter(this::isUndefined).toList().forEach(this::add);
    }

    Collection<ModuleText> texts() {
        return texts;
    }

    /** Says whether the text is one that the device lists or, for sources that list none, any of the folder. */
    boolean isListed(ModuleText text) {
        return features.containsKey(text);
    }

    List<String> featuresOf(ModuleText text) {
        return features.getOrDefault(text, List.of());
    }

    /** Says whether a stored text could not be read, which may be different at the next try. */
    boolean isIncomplete() {
        return unreadable;
    }

    YangSchema compile() {
        List<ParsedModule> modules =
                new ArrayList<>(texts.stream().map(ModuleText::parsed).toList());
        Set<String> namespaces =
                modules.stream().map(ParsedModule::namespace).collect(Collectors.toCollection(HashSet::new));
        for (ListedModule listed : key.set().modules()) {
            if (!listed.namespace().isEmpty() && !names.contains(listed.name()) && namespaces.add(listed.namespace())) {
                emptyModule(listed).ifPresent(modules::add);
            }
        }
        return YangSchema.compile(modules);
    }

    /** Returns the status of each listed module, with what the compiler found wrong. */
    List<ModuleStatus> statuses(YangSchema schema) {
        List<ModuleStatus> all = new ArrayList<>();
        statuses.forEach((status, text) -> {
            List<String> problems = schema.problems().getOrDefault(status.name(), List.of());
            all.add(status.error().isEmpty() && text.isPresent() ? status.withError(summarize(problems)) : status);
        });
        return List.copyOf(all);
    }

    private Optional<ModuleText> select(ListedModule listed, ParsedTexts stored) {
        FetchResult result = key.resultOf(listed);
        String error = result != null ? result.error() : "";
        if (result != null && result.hasText()) {
            try {
                ModuleText text = stored.get(result.hash());
                if (text.name().equals(listed.name())) {
                    return describe(listed, Optional.of(text), ModuleStatus.Origin.DEVICE, result.hash(), "");
                }
                error = "the device sent the module " + text.name() + " in its place";
            } catch (YangException e) {
                error = String.valueOf(e.getMessage());
            } catch (IOException e) {
                unreadable = true;
                error = "the stored text cannot be read: " + e.getMessage();
            }
        }
        Optional<ModuleText> local = key.local().find(new ParsedModule.Reference(listed.name(), listed.revision()));
        ModuleStatus.Origin origin = local.map(
                        text -> key.local().isBuiltIn(text) ? ModuleStatus.Origin.TOCSIN : ModuleStatus.Origin.FOLDER)
                .orElse(ModuleStatus.Origin.NONE);
        return describe(listed, local, origin, "", local.isPresent() ? "" : error);
    }

    private Optional<ModuleText> describe(
            ListedModule listed, Optional<ModuleText> text, ModuleStatus.Origin origin, String hash, String error) {
        statuses.put(
                new ModuleStatus(
                        listed.name(), listed.revision(), listed.namespace(), origin, hash, Texts.printable(error)),
                text);
        return text;
    }

    private void describeFolder() {
        for (ModuleText text : key.local().folder()) {
            ParsedModule module = text.parsed();
            ListedModule listed =
                    new ListedModule(module.name(), module.revision(), module.namespace(), List.of(), true);
            describe(listed, Optional.of(text), ModuleStatus.Origin.FOLDER, "", "");
            features.put(text, List.of());
        }
        key.local()
                .fileErrors()
                .forEach((file, error) -> describe(
                        new ListedModule(Texts.printable(file), "", "", List.of(), true),
                        Optional.empty(),
                        ModuleStatus.Origin.FOLDER,
                        "",
                        error));
    }

    /** A schema list can hold the deviations of other platforms too. Only those that are implemented apply. */
    private void dropUnusedDeviations(Set<ModuleText> notImplemented) {
        Set<String> imported = texts.stream()
                .flatMap(text -> text.dependencies().stream())
                .map(ParsedModule.Reference::name)
                .collect(Collectors.toSet());
        texts.removeIf(text -> notImplemented.contains(text)
                && text.hasDeviations()
                && !text.parsed().hasNotifications()
                && !imported.contains(text.name()));
    }

    private void addDependencies() {
        Deque<ModuleText> open = new ArrayDeque<>(texts);
        while (!open.isEmpty()) {
            for (ParsedModule.Reference needed : open.remove().dependencies()) {
                if (!names.contains(needed.name())) {
                    key.local().find(needed).ifPresent(text -> {
                        add(text);
                        open.add(text);
                    });
                }
            }
        }
    }

    private boolean isUndefined(ModuleText builtIn) {
        return !names.contains(builtIn.name())
                && texts.stream()
                        .noneMatch(text -> text.parsed()
                                .namespace()
                                .equals(builtIn.parsed().namespace()));
    }

    private void add(ModuleText text) {
        texts.add(text);
        names.add(text.name());
    }

    private static Optional<ParsedModule> emptyModule(ListedModule listed) {
        try {
            return Optional.of(ParsedModule.parse(
                    "module " + listed.name() + " { namespace '" + listed.namespace() + "'; prefix p; }"));
        } catch (YangException e) {
            return Optional.empty();
        }
    }

    private static String summarize(List<String> problems) {
        String first = problems.stream().limit(MAX_PROBLEMS_SHOWN).collect(Collectors.joining("; "));
        return problems.size() > MAX_PROBLEMS_SHOWN
                ? first + "; and " + (problems.size() - MAX_PROBLEMS_SHOWN) + " more"
                : first;
    }
}
