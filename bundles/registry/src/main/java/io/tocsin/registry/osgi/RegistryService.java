package io.tocsin.registry.osgi;

import io.tocsin.api.EventPublisher;
import io.tocsin.api.Position;
import io.tocsin.api.Registration;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.ConfigKind;
import io.tocsin.config.ConfigProblems;
import io.tocsin.config.Settings;
import io.tocsin.internal.access.AccessView;
import io.tocsin.internal.access.AccessViews;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.status.DeviceDirectory;
import io.tocsin.registry.EventRegistry;
import io.tocsin.registry.RegistryLimits;
import io.tocsin.registry.StreamCatalog;
import java.time.Clock;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/**
 * Runs the registry while there is a log, a filter engine and a directory of devices. Without that directory, a stream
 * that goes by labels would look empty, and its consumers would pass over its events. The bundle's other components
 * depend on this one.
 */
@Component(
        service = {RegistryService.class, AccessViews.class, EventPublisher.class},
        configurationPolicy = ConfigurationPolicy.IGNORE,
        immediate = true)
public final class RegistryService implements AccessViews, EventPublisher {
    static final String PID = "io.tocsin.registry";

    private static final ConfigKind KIND = ConfigKind.single(PID, Config.class);

    @ObjectClassDefinition(pid = PID, name = "Tocsin registry", description = "Limits on publishing and subscribing")
    @interface Config {
        @AttributeDefinition(description = "The largest event that can be published")
        String message_size() default "32MiB";

        @AttributeDefinition(description = "The deepest nesting of a published event")
        int message_depth() default 256;

        @AttributeDefinition(description = "How many subscriptions may be open, of all users and bundles")
        int subscriptions_max() default 100_000;
    }

    private final EventRegistry registry;
    private final ConfigProblems problems;
    private final List<Registration> watches;

    @Activate
    public RegistryService(
            @Reference EventLog log,
            @Reference FilterEngine filters,
            @Reference ConfigFiles files,
            @Reference DeviceDirectory directory) {
        problems = files.problems();
        registry = new EventRegistry(log, filters, Clock.systemUTC());
        StreamCatalog catalog = registry.catalog();
        DeviceStreams deviceStreams = new DeviceStreams(catalog);
        SourceChoices streamChoices = new SourceChoices(catalog.knownSources());
        SourceChoices ruleChoices = new SourceChoices(catalog.knownSources());
        watches = List.of(
                files.watch(KIND, settings -> registry.limit(limits(settings))),
                directory.watch(devices -> {
                    ruleChoices.devicesChanged(devices);
                    streamChoices.devicesChanged(devices);
                    deviceStreams.update(devices.keySet());
                }),
                files.watchNames(StreamFile.PID, catalog::setNamesOfFiles),
                files.watch(StreamFile.KIND, new StreamFile(catalog, streamChoices)),
                files.watch(AccessFile.KIND, new AccessFile(registry.rules(), ruleChoices)));
        catalog.addAlarmStream();
    }

    private static RegistryLimits limits(Settings settings) throws ConfigException {
        return new RegistryLimits(
                settings.size("message.size", 1 << 10, 1 << 30),
                settings.integer("message.depth", 4, 2_000),
                settings.integer("subscriptions.max", 1, Integer.MAX_VALUE));
    }

    /** Streams and rules stay to the end, so that subscribers hear that Tocsin stops and not that they lost access. */
    @Deactivate
    void deactivate() {
        watches.forEach(Registration::close);
        registry.close();
    }

    EventRegistry registry() {
        return registry;
    }

    ConfigProblems problems() {
        return problems;
    }

    @Override
    public AccessView of(String user, Set<String> roles) {
        return registry.of(user, roles);
    }

    @Override
    public AccessView unrestricted() {
        return registry.unrestricted();
    }

    @Override
    public Registration onChange(Runnable listener) {
        return registry.onChange(listener);
    }

    @Override
    public CompletableFuture<Position> publish(String source, String xml) {
        return registry.publisher().publish(source, xml);
    }
}
