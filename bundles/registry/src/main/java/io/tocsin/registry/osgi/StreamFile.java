package io.tocsin.registry.osgi;

import io.tocsin.api.Registration;
import io.tocsin.api.StreamDefinition;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigHandler;
import io.tocsin.config.ConfigKind;
import io.tocsin.config.Settings;
import io.tocsin.registry.StreamCatalog;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** Applies the files {@code io.tocsin.stream-NAME.cfg}. A stream whose file is wrong does not exist. */
final class StreamFile implements ConfigHandler {
    static final String PID = "io.tocsin.stream";
    static final ConfigKind KIND = ConfigKind.named(PID, Config.class);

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
    private final SourceHints sourceHints;
    private final Map<String, StreamCatalog.StreamRegistration> streams = new HashMap<>();

    StreamFile(StreamCatalog catalog) {
        this.catalog = catalog;
        sourceHints = new SourceHints(catalog.knownSources());
    }

    /** Returns the globs of {@code sources}. There must be at least one. */
    static List<String> sources(Settings settings) throws ConfigException {
        List<String> globs = settings.list("sources");
        if (globs.isEmpty()) {
            throw settings.problem("sources", "needs a name or a glob, such as * for all sources");
        }
        return globs;
    }

    @Override
    public void apply(Settings settings) throws ConfigException {
        StreamDefinition definition = StreamDefinition.of(
                        settings.file().name(), settings.optional("description").orElse(""))
                .from(sources(settings));
        definition = settings.filter().map(definition::filter).orElse(definition);
        definition = settings.flag("replay") ? definition : definition.withoutReplay();
        StreamCatalog.StreamRegistration stream = streams.get(definition.name());
        if (stream == null) {
            streams.put(definition.name(), catalog.add(definition));
        } else {
            stream.redefine(definition);
        }
        sourceHints.put(settings);
    }

    @Override
    public void remove(ConfigFile file) {
        Optional.ofNullable(streams.remove(file.name())).ifPresent(Registration::close);
        sourceHints.remove(file);
    }

    @Override
    public List<ConfigException> hints() {
        return sourceHints.current();
    }
}
