package io.tocsin.registry.osgi;

import io.tocsin.api.StreamDefinition;
import io.tocsin.config.ConfigException;
import io.tocsin.config.Settings;
import io.tocsin.registry.StreamCatalog;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.Designate;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** One {@code io.tocsin.stream-NAME.cfg}. */
@Component(configurationPid = "io.tocsin.stream", configurationPolicy = ConfigurationPolicy.REQUIRE)
@Designate(ocd = StreamFile.Config.class, factory = true)
public final class StreamFile {
    @ObjectClassDefinition(name = "Tocsin stream", description = "A named view of the log")
    @interface Config {
        @AttributeDefinition(required = false, description = "What the stream holds, for people")
        String description() default "";

        @AttributeDefinition(description = "Names of sources, separated by commas; * stands for any characters")
        String sources() default "*";

        @AttributeDefinition(required = false, description = "An XPath filter, with namespace.PREFIX keys")
        String xpath() default "";

        @AttributeDefinition(required = false, description = "A subtree filter")
        String subtree() default "";

        @AttributeDefinition(description = "Whether stored events can be asked for")
        boolean replay() default true;
    }

    private final StreamCatalog catalog;
    private final ConfigApplier file;
    private StreamCatalog.@Nullable Holder stream;

    @Activate
    public StreamFile(@Reference RegistryService service, Map<String, Object> properties) {
        catalog = service.registry().catalog();
        file = new ConfigApplier(Config.class, service.problems(), this::define, this::remove);
        file.apply(properties);
    }

    /** The globs of {@code sources}, of which there must be one. */
    static List<String> sources(Settings settings) throws ConfigException {
        List<String> globs = settings.list("sources");
        if (globs.isEmpty()) {
            throw settings.problem("sources", "needs a name or a glob, such as * for all sources");
        }
        return globs;
    }

    private void define(Settings settings) throws ConfigException {
        StreamDefinition definition = StreamDefinition.of(
                        settings.file().name(), settings.optional("description").orElse(""))
                .from(sources(settings));
        definition = settings.filter().map(definition::filter).orElse(definition);
        definition = settings.flag("replay") ? definition : definition.withoutReplay();
        if (stream == null) {
            stream = catalog.add(definition);
        } else {
            stream.redefine(definition);
        }
    }

    private void remove() {
        if (stream != null) {
            stream.close();
            stream = null;
        }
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
