package io.tocsin.registry.osgi;

import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigHandler;
import io.tocsin.config.ConfigKind;
import io.tocsin.config.Settings;
import io.tocsin.registry.FilterLibrary;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** Applies the files {@code io.tocsin.filter-NAME.cfg}, each of which defines a named filter. */
final class FilterFile implements ConfigHandler {
    static final String PID = "io.tocsin.filter";
    static final ConfigKind KIND = ConfigKind.named(PID, Config.class);

    @ObjectClassDefinition(
            factoryPid = PID,
            name = "Tocsin named filter",
            description = "A filter that subscriptions refer to by name")
    @interface Config {
        @AttributeDefinition(required = false, description = "An XPath filter, with namespace.PREFIX keys")
        String xpath() default "";

        @AttributeDefinition(required = false, description = "A subtree filter")
        String subtree() default "";
    }

    private final FilterLibrary library;

    FilterFile(FilterLibrary library) {
        this.library = library;
    }

    @Override
    public void apply(Settings settings) throws ConfigException {
        ConfigFile file = settings.file();
        library.putFile(
                file.name(),
                settings.filter().orElseThrow(() -> file.problem("needs xpath or subtree")),
                file.origin());
    }

    @Override
    public void remove(ConfigFile file) {
        library.removeFile(file.name());
    }
}
