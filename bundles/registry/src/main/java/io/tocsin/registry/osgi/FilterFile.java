package io.tocsin.registry.osgi;

import io.tocsin.config.ConfigFile;
import io.tocsin.registry.FilterLibrary;
import java.util.Map;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.Designate;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** One {@code io.tocsin.filter-NAME.cfg}. */
@Component(configurationPid = "io.tocsin.filter", configurationPolicy = ConfigurationPolicy.REQUIRE)
@Designate(ocd = FilterFile.Config.class, factory = true)
public final class FilterFile {
    @ObjectClassDefinition(name = "Tocsin named filter", description = "A filter that subscriptions refer to by name")
    @interface Config {
        @AttributeDefinition(required = false, description = "An XPath filter, with namespace.PREFIX keys")
        String xpath() default "";

        @AttributeDefinition(required = false, description = "A subtree filter")
        String subtree() default "";
    }

    private final ConfigApplier file;

    @Activate
    public FilterFile(@Reference FiltersService service, Map<String, Object> properties) {
        FilterLibrary library = service.library();
        ConfigFile which = ConfigFile.of(properties);
        file = new ConfigApplier(
                Config.class,
                service.problems(),
                settings -> library.putFile(
                        which.name(),
                        settings.filter().orElseThrow(() -> which.problem("needs xpath or subtree")),
                        which.fileName()),
                () -> library.removeFile(which.name()));
        file.apply(properties);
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
