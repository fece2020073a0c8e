package io.tocsin.registry.osgi;

import io.tocsin.api.Registration;
import io.tocsin.api.StreamDefinition;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigHandler;
import io.tocsin.config.ConfigKind;
import io.tocsin.config.Labels;
import io.tocsin.config.Settings;
import io.tocsin.registry.StreamCatalog;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** Applies the files {@code io.tocsin.stream-NAME.cfg}. A stream whose file is wrong does not exist. */
final class StreamFile implements ConfigHandler {
    static final String PID = "io.tocsin.stream";
    static final ConfigKind KIND = ConfigKind.named(PID, Config.class, Labels.FAMILY);

    @ObjectClassDefinition(factoryPid = PID, name = "Tocsin stream", description = "A named view of the log")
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
    private final SourceChoices choices;
    private final Map<String, StreamCatalog.StreamRegistration> streams = new ConcurrentHashMap<>();

    StreamFile(StreamCatalog catalog, SourceChoices choices) {
        this.catalog = catalog;
        this.choices = choices;
    }

    @Override
    public void apply(Settings settings) throws ConfigException {
        StreamDefinition plain = StreamDefinition.of(
                settings.file().name(), settings.optional("description").orElse(""));
        StreamDefinition filtered = settings.filter().map(plain::filter).orElse(plain);
        StreamDefinition definition = settings.flag("replay") ? filtered : filtered.withoutReplay();
        choices.put(settings, sources -> define(definition.from(sources)));
    }

    @Override
    public void remove(ConfigFile file) {
        choices.remove(file);
        Optional.ofNullable(streams.remove(file.name())).ifPresent(Registration::close);
    }

    @Override
    public List<ConfigException> hints() {
        return choices.hints();
    }

    private void define(StreamDefinition definition) {
        StreamCatalog.StreamRegistration stream = streams.get(definition.name());
        if (stream == null) {
            streams.put(definition.name(), catalog.add(definition));
        } else {
            stream.redefine(definition);
        }
    }
}
