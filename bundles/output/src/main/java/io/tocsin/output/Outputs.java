package io.tocsin.output;

import io.tocsin.api.Registration;
import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.ConfigHandler;
import io.tocsin.config.ConfigKind;
import io.tocsin.config.Settings;
import io.tocsin.internal.access.AccessViews;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.status.MetricSample;
import io.tocsin.internal.status.MetricSource;
import java.time.Clock;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** The service that runs outputs. It is there while the log and the registry are. */
@Component(service = {Outputs.class, MetricSource.class})
public final class Outputs implements MetricSource {
    /** Reads one file of a kind of output. */
    @FunctionalInterface
    public interface Parser {
        OutputSpec read(Settings settings) throws ConfigException;
    }

    private final ConfigFiles files;
    private final EventLog log;
    private final AccessViews registry;
    private final Clock clock;
    private final Set<OutputRunner> runners = ConcurrentHashMap.newKeySet();

    @Activate
    public Outputs(@Reference ConfigFiles files, @Reference EventLog log, @Reference AccessViews registry) {
        this(files, log, registry, Clock.systemUTC());
    }

    Outputs(ConfigFiles files, EventLog log, AccessViews registry, Clock clock) {
        this.files = files;
        this.log = log;
        this.registry = registry;
        this.clock = clock;
    }

    /**
     * Runs an output for each file of a kind, until the result is closed. A mistake in an edited file leaves its output
     * running as it was.
     */
    public Registration run(ConfigKind kind, Parser parser) {
        Handler handler = new Handler(parser);
        Registration watch = files.watch(kind, handler);
        return () -> {
            watch.close();
            stop(handler.byName.values());
        };
    }

    /** Runs one output until the result is closed. Closing gives a batch that is under way a few seconds to arrive. */
    public Registration start(OutputSpec spec) {
        OutputRunner runner = launch(spec);
        return () -> stop(List.of(runner));
    }

    @Override
    public List<MetricSample> metrics() {
        return runners.stream().map(runner -> runner.status().metrics()).toList();
    }

    private OutputRunner launch(OutputSpec spec) {
        OutputRunner runner =
                new OutputRunner(spec, log, registry, new OutputStatus(spec, files.problems(), clock), clock);
        runners.add(runner);
        runner.start();
        return runner;
    }

    /** All are told first, so that they wait for their last batches side by side. */
    private void stop(Collection<OutputRunner> stopping) {
        stopping.forEach(OutputRunner::requestStop);
        stopping.forEach(OutputRunner::awaitStop);
        stopping.forEach(runners::remove);
    }

    private final class Handler implements ConfigHandler {
        private final Parser parser;
        private final Map<String, OutputRunner> byName = new ConcurrentHashMap<>();

        Handler(Parser parser) {
            this.parser = parser;
        }

        @Override
        public void apply(Settings settings) throws ConfigException {
            OutputRunner running = byName.get(settings.file().name());
            if (running == null || !running.spec().settings.hasSameValues(settings)) {
                OutputSpec spec = parser.read(settings);
                remove(settings.file());
                byName.put(settings.file().name(), launch(spec));
            }
        }

        @Override
        public void remove(ConfigFile file) {
            stop(Stream.ofNullable(byName.remove(file.name())).toList());
        }

        @Override
        public void reject(ConfigDefinition definition, ConfigException problem) {
            // The last good settings stay in force.
        }
    }
}
