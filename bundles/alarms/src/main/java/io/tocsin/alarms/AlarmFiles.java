package io.tocsin.alarms;

import io.tocsin.alarms.engine.RuleConfiguration;
import io.tocsin.alarms.rules.FileRule;
import io.tocsin.alarms.rules.RuleSet;
import io.tocsin.alarms.table.AlarmLimits;
import io.tocsin.api.Registration;
import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.ConfigHandler;
import io.tocsin.config.ConfigKind;
import io.tocsin.config.Settings;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.text.Texts;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** Reads the files of the alarms, and hands on what they ask for together. It is thread-safe. */
final class AlarmFiles implements AutoCloseable {
    static final String PID = "io.tocsin.alarms";
    private static final ConfigKind KIND = ConfigKind.single(PID, Config.class);

    @ObjectClassDefinition(pid = PID, name = "Tocsin alarms", description = "The limits of the alarm table")
    @interface Config {
        @AttributeDefinition(description = "How many alarms of one source may be active")
        int source_max() default 10_000;

        @AttributeDefinition(description = "The heap for the table; one source may take an eighth of it")
        String memory_max() default "256MiB";

        @AttributeDefinition(description = "How many changes of one alarm are announced in a minute")
        int changes_max() default 1_000;

        @AttributeDefinition(required = false, description = "The built-in rules to turn off, separated by commas")
        String builtin_off() default "";
    }

    private final FilterEngine filters;
    private final Map<String, FileRule> rules = new HashMap<>();
    private final Set<String> wrongFiles = new HashSet<>();
    private final List<Registration> watches;
    private RuleSet base;
    private boolean lacksSettings = true;
    private @Nullable Consumer<RuleConfiguration> listener;

    AlarmFiles(ConfigFiles files, FilterEngine filters) {
        this.filters = filters;
        try {
            base = read(KIND.read("", Map.of()));
        } catch (ConfigException e) {
            throw new IllegalStateException("the defaults are wrong", e);
        }
        watches = List.of(files.watch(KIND, this::applySettings), files.watch(FileRule.KIND, new ConfigHandler() {
            @Override
            public void apply(Settings settings) throws ConfigException {
                update(settings.file().name(), new FileRule(settings, filters), false);
            }

            @Override
            public void remove(ConfigFile file) {
                update(file.name(), null, false);
            }

            @Override
            public void reject(ConfigDefinition definition, ConfigException problem) {
                update(definition.file().name(), null, true);
            }
        }));
    }

    private RuleSet read(Settings settings) throws ConfigException {
        Set<String> builtIn = new HashSet<>(RuleSet.BUILT_IN_NAMES);
        for (String name : settings.list("builtin.off")) {
            if (!RuleSet.BUILT_IN_NAMES.contains(name)) {
                throw settings.problem(
                        "builtin.off",
                        Texts.quote(name) + " is not one of " + String.join(", ", RuleSet.BUILT_IN_NAMES));
            }
            builtIn.remove(name);
        }
        AlarmLimits limits = new AlarmLimits(
                settings.integer("source.max", 1, 10_000_000),
                settings.size("memory.max", 1 << 20, 16L << 30),
                settings.integer("changes.max", 2, Integer.MAX_VALUE));
        return new RuleSet(limits, builtIn, Map.of(), filters);
    }

    private synchronized void applySettings(Settings settings) throws ConfigException {
        base = read(settings);
        lacksSettings = false;
        notifyListener();
    }

    private synchronized void update(String name, @Nullable FileRule rule, boolean wrong) {
        rules.compute(name, (any, before) -> rule);
        wrongFiles.remove(name);
        if (wrong) {
            wrongFiles.add(name);
        }
        notifyListener();
    }

    synchronized RuleConfiguration configuration() {
        return new RuleConfiguration(base.withFiles(rules.values()), Set.copyOf(wrongFiles), lacksSettings);
    }

    /** Gives a listener the configuration now, and after each change. */
    synchronized void listen(Consumer<RuleConfiguration> newListener) {
        listener = newListener;
        notifyListener();
    }

    private void notifyListener() {
        if (listener != null) {
            listener.accept(configuration());
        }
    }

    @Override
    public void close() {
        watches.forEach(Registration::close);
    }
}
