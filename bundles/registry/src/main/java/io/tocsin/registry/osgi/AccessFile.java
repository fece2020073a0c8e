package io.tocsin.registry.osgi;

import io.tocsin.api.Filter;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigHandler;
import io.tocsin.config.ConfigKind;
import io.tocsin.config.Labels;
import io.tocsin.config.Settings;
import io.tocsin.registry.AccessRules;
import java.util.List;
import java.util.Optional;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** Applies the files {@code io.tocsin.access-ROLE.cfg}. While a role's file is wrong, the role sees nothing. */
final class AccessFile implements ConfigHandler {
    static final String PID = "io.tocsin.access";
    static final ConfigKind KIND = ConfigKind.named(PID, Config.class, Labels.FAMILY);

    @ObjectClassDefinition(factoryPid = PID, name = "Tocsin access rule", description = "What one Karaf role may see")
    @interface Config {
        @AttributeDefinition(description = "The sources that the role may see; * stands for any characters")
        String sources() default "*";

        @AttributeDefinition(required = false, description = "An XPath filter that events must pass as well")
        String xpath() default "";

        @AttributeDefinition(required = false, description = "A subtree filter that events must pass as well")
        String subtree() default "";
    }

    private final AccessRules rules;
    private final SourceChoices choices;

    AccessFile(AccessRules rules, SourceChoices choices) {
        this.rules = rules;
        this.choices = choices;
    }

    @Override
    public void apply(Settings settings) throws ConfigException {
        String role = settings.file().name();
        if (role.equals(AccessRules.ADMIN)) {
            throw settings.file().problem("has no effect: admin always sees all. Give those users another role");
        }
        Optional<Filter> filter = settings.filter();
        // An empty or half-written file must not open everything.
        if (filter.isEmpty()
                && !settings.has("sources")
                && settings.family(Labels.FAMILY).isEmpty()) {
            throw settings.problem(
                    "sources", "or a filter is needed, or label.KEY; write sources = * to allow everything");
        }
        choices.put(settings, sources -> rules.put(role, sources, filter));
    }

    @Override
    public void remove(ConfigFile file) {
        choices.remove(file);
        rules.remove(file.name());
    }

    @Override
    public List<ConfigException> hints() {
        return choices.hints();
    }
}
