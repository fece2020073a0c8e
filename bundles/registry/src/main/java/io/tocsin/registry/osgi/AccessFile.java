package io.tocsin.registry.osgi;

import io.tocsin.api.Filter;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.Settings;
import io.tocsin.registry.AccessRules;
import java.util.Map;
import java.util.Optional;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.Designate;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** One {@code io.tocsin.access-ROLE.cfg}. While it is wrong, the role sees nothing. */
@Component(configurationPid = "io.tocsin.access", configurationPolicy = ConfigurationPolicy.REQUIRE)
@Designate(ocd = AccessFile.Config.class, factory = true)
public final class AccessFile {
    @ObjectClassDefinition(name = "Tocsin access rule", description = "What one Karaf role may see")
    @interface Config {
        @AttributeDefinition(description = "The sources that the role may see; * stands for any characters")
        String sources() default "*";

        @AttributeDefinition(required = false, description = "An XPath filter that events must pass as well")
        String xpath() default "";

        @AttributeDefinition(required = false, description = "A subtree filter that events must pass as well")
        String subtree() default "";
    }

    private final ConfigApplier file;

    @Activate
    public AccessFile(@Reference RegistryService service, Map<String, Object> properties) {
        AccessRules rules = service.registry().rules();
        String role = ConfigFile.of(properties).name();
        file = new ConfigApplier(
                Config.class, service.problems(), given -> put(rules, given), () -> rules.remove(role));
        file.apply(properties);
    }

    private static void put(AccessRules rules, Settings settings) throws ConfigException {
        String role = settings.file().name();
        if (role.isEmpty()) {
            throw settings.file().problem("names no role; call it io.tocsin.access-ROLE.cfg");
        }
        if (role.equals(AccessRules.ADMIN)) {
            throw settings.file().problem("has no effect: admin always sees all. Give those users another role");
        }
        Optional<Filter> filter = settings.filter();
        // An empty or half-written file must not open everything.
        if (filter.isEmpty() && !settings.has("sources")) {
            throw settings.problem("sources", "or a filter is needed; write sources = * to allow everything");
        }
        rules.put(role, StreamFile.sources(settings), filter);
    }

    @Modified
    void modified(Map<String, Object> properties) {
        file.apply(properties);
    }

    @Deactivate
    void deactivate(int reason) {
        file.deactivate(reason);
    }
}
