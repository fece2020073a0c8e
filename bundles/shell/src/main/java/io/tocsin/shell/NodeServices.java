package io.tocsin.shell;

import io.tocsin.api.EventPublisher;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigProblems;
import io.tocsin.internal.access.AccessViews;
import io.tocsin.internal.access.NamedFilters;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.status.ManagedDevice;
import io.tocsin.internal.status.NetconfSessions;
import io.tocsin.internal.status.ProblemSource;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;

/**
 * The parts of Tocsin that are running now. Commands refer to this one service, which is always there, because Karaf
 * takes all of a bundle's commands away for a moment whenever a service that one of them refers to comes or goes.
 */
@Component(service = NodeServices.class, immediate = true)
public final class NodeServices {
    private static final Duration START = Duration.ofSeconds(10);

    @Reference(cardinality = ReferenceCardinality.OPTIONAL)
    volatile @Nullable AccessViews views;

    @Reference(cardinality = ReferenceCardinality.OPTIONAL)
    volatile @Nullable EventPublisher publisher;

    @Reference(cardinality = ReferenceCardinality.OPTIONAL)
    volatile @Nullable NamedFilters filters;

    @Reference(cardinality = ReferenceCardinality.OPTIONAL)
    volatile @Nullable EventLog log;

    @Reference(cardinality = ReferenceCardinality.OPTIONAL)
    volatile @Nullable NetconfSessions sessions;

    @Reference(cardinality = ReferenceCardinality.OPTIONAL)
    volatile @Nullable ConfigProblems problems;

    @Reference(policy = ReferencePolicy.DYNAMIC)
    final List<ManagedDevice> devices = new CopyOnWriteArrayList<>();

    @Reference(policy = ReferencePolicy.DYNAMIC)
    final List<ProblemSource> problemSources = new CopyOnWriteArrayList<>();

    private final Path etc;
    private final Clock clock;
    private volatile Instant startedBy = Instant.MIN;

    @Activate
    public NodeServices(BundleContext context) {
        this(Path.of(Objects.requireNonNullElse(context.getProperty("karaf.etc"), "etc")), Clock.systemUTC());
        expectStart();
    }

    NodeServices(Path etc, Clock clock) {
        this.etc = etc;
        this.clock = clock;
    }

    void expectStart() {
        startedBy = clock.instant().plus(START);
    }

    /** Karaf can show its prompt while the log is still being opened, so an early command waits for that. */
    void awaitStart() throws InterruptedException {
        ConditionPoller.until(() -> views != null || clock.instant().isAfter(startedBy));
    }

    /** Karaf's folder of configuration files. */
    public Path etc() {
        return etc;
    }

    public Clock clock() {
        return clock;
    }

    public Optional<EventLog> log() {
        return Optional.ofNullable(log);
    }

    public Optional<NetconfSessions> server() {
        return Optional.ofNullable(sessions);
    }

    public NetconfSessions sessions() {
        return server().orElseThrow(() -> stopped("the NETCONF server", "northbound", "server"));
    }

    public EventPublisher publisher() {
        return Optional.ofNullable(publisher).orElseThrow(this::noRegistry);
    }

    public NamedFilters filters() {
        return Optional.ofNullable(filters).orElseThrow(this::noRegistry);
    }

    Optional<AccessViews> views() {
        return Optional.ofNullable(views);
    }

    /** By file. What was reported of a file that Karaf has since failed to read is out of date. */
    List<ConfigException> problems() {
        List<ConfigException> unread = UnreadFiles.in(etc);
        Stream<ConfigException> reported = Stream.ofNullable(problems)
                .flatMap(open -> open.all().stream())
                .filter(problem -> unread.stream().map(ConfigException::file).noneMatch(problem.file()::equals));
        return Stream.concat(unread.stream(), reported)
                .sorted(Comparator.comparing(ConfigException::file))
                .toList();
    }

    /** Names the part at the root of the trouble: the registry cannot run without a log. */
    public CommandFailedException noRegistry() {
        return log == null
                ? stopped("the store", "store", "store")
                : new CommandFailedException(
                        "the registry is not running; it needs bundles io.tocsin.registry and io.tocsin.filter"
                                + " to be started");
    }

    private CommandFailedException stopped(String part, String bundle, String pid) {
        String file = "io.tocsin." + pid + ".cfg";
        String cause = problems().stream()
                .filter(problem -> problem.file().equals(file))
                .map(ConfigException::getMessage)
                .findFirst()
                .orElse("start bundle io.tocsin." + bundle + ", or look for the cause with log:display");
        return new CommandFailedException(part + " is not running; " + cause);
    }
}
