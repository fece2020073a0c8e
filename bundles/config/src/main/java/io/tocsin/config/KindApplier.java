package io.tocsin.config;

import io.tocsin.api.RefusedException;
import io.tocsin.internal.text.Texts;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one apply loop. It compares the definitions of a kind with those that its handler has, hands over the difference,
 * and lists whatever did not work. A failure of one file never affects another.
 */
final class KindApplier implements ConfigWatch.Listener {
    private static final Logger LOG = LoggerFactory.getLogger(KindApplier.class);

    private final ConfigKind kind;
    private final ConfigHandler handler;
    private final IntSupplier moduleChanges;
    private final ConfigProblems.Reporter fileProblems;
    private final ConfigProblems.Reporter handlerHints;

    /** What the handler was last given, by name. */
    private final Map<String, ConfigDefinition> delivered = new HashMap<>();

    private final Map<String, ConfigException> problemsByName = new HashMap<>();
    private List<ConfigException> strayFiles = List.of();
    private int moduleChangesSeen;

    KindApplier(ConfigKind kind, ConfigHandler handler, ConfigProblems problems, IntSupplier moduleChanges) {
        this.moduleChanges = moduleChanges;
        this.moduleChangesSeen = moduleChanges.getAsInt();
        this.kind = kind;
        this.handler = handler;
        fileProblems = problems.newReporter();
        handlerHints = problems.newReporter();
    }

    @Override
    public void update(Map<String, ConfigDefinition> definitions) {
        Map<String, ConfigDefinition> wanted = new TreeMap<>();
        List<ConfigException> strays = new ArrayList<>();
        definitions.forEach((name, definition) -> ConfigKind.checkName(definition.file(), kind.isNamed())
                .ifPresentOrElse(strays::add, () -> wanted.put(name, definition)));
        strayFiles = strays;
        if (kind.appliesDefaults()) {
            wanted.putIfAbsent("", ConfigDefinition.of(new ConfigFile(kind.pid(), ""), Map.of()));
        }
        // Removals come first, so that a renamed file finds its port or its name free.
        for (ConfigDefinition old : List.copyOf(delivered.values())) {
            if (!wanted.containsKey(old.file().name())) {
                delivered.remove(old.file().name());
                problemsByName.remove(old.file().name());
                logFailure(old.file(), () -> handler.remove(old.file()));
            }
        }
        wanted.forEach((name, definition) -> {
            if (!definition.equals(delivered.put(name, definition))) {
                apply(definition);
            }
        });
        reportFileProblems();
        handlerHints.set(handler.hints());
    }

    @Override
    public void recheck() {
        int changes = moduleChanges.getAsInt();
        boolean newModules = changes != moduleChangesSeen;
        moduleChangesSeen = changes;
        List<ConfigDefinition> retries = new ArrayList<>();
        problemsByName.forEach((name, problem) -> {
            if (problem.isTemporary() || (newModules && problem.hasUnknownPrefix())) {
                Optional.ofNullable(delivered.get(name)).ifPresent(retries::add);
            }
        });
        if (!retries.isEmpty()) {
            retries.forEach(this::apply);
            reportFileProblems();
        }
        handlerHints.set(handler.hints());
    }

    @Override
    public void close() {
        fileProblems.clear();
        handlerHints.clear();
    }

    private void apply(ConfigDefinition definition) {
        ConfigFile file = definition.file();
        problemsByName.remove(file.name());
        try {
            Settings settings = kind.read(definition);
            applyChecked(settings);
            definition.repeatedKeys().stream()
                    .sorted()
                    .findFirst()
                    .ifPresent(key -> problemsByName.put(
                            file.name(),
                            file.hint(Texts.quote(key)
                                    + " stands twice with different values, and only the last counts")));
            if (!kind.hasRemoteFilter()) {
                XPathHints.of(settings).ifPresent(hint -> problemsByName.put(file.name(), hint));
            }
        } catch (ConfigException e) {
            problemsByName.put(file.name(), e);
            logFailure(file, () -> handler.reject(definition, e));
        }
    }

    private void applyChecked(Settings settings) throws ConfigException {
        ConfigFile file = settings.file();
        try {
            handler.apply(settings);
        } catch (RefusedException e) {
            String message = String.valueOf(e.getMessage());
            throw switch (e.reason()) {
                case INVALID_FILTER -> settings.filterProblem(e);
                case NAME_TAKEN -> file.temporaryProblem(message);
                default -> file.problem(message);
            };
        } catch (RuntimeException e) {
            LOG.error("Could not apply {}", file.fileName(), e);
            // The exception's own message could quote a secret.
            throw file.problem(
                    "could not be applied because of a " + e.getClass().getName() + "; see log:display");
        }
    }

    private void reportFileProblems() {
        List<ConfigException> all = new ArrayList<>(strayFiles);
        all.addAll(problemsByName.values());
        fileProblems.set(all);
    }

    private static void logFailure(ConfigFile file, Runnable withdrawal) {
        try {
            withdrawal.run();
        } catch (RuntimeException e) {
            LOG.error("Could not withdraw {}", file.fileName(), e);
        }
    }
}
