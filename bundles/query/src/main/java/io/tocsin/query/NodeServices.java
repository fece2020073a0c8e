package io.tocsin.query;

import io.tocsin.api.EventPublisher;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigProblems;
import io.tocsin.internal.access.AccessViews;
import io.tocsin.internal.access.NamedFilters;
import io.tocsin.internal.alarm.AlarmViews;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.status.ManagedDevices;
import io.tocsin.internal.status.NetconfSessions;
import io.tocsin.internal.status.ProblemSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;

/**
 * The parts of Tocsin that are running now. This one service is always there, so the shell and the metrics keep working
 * while parts are stopped. That matters for commands too: Karaf takes all of a bundle's commands away for a moment
 * whenever a service that one of them refers to comes or goes.
 */
@Component(service = NodeServices.class, immediate = true)
public final class NodeServices {
    private static final Duration START_TIMEOUT = Duration.ofSeconds(10);
    private static final Pattern DEVICE_FILE = Pattern.compile("io\\.tocsin\\.device-(.*)\\.cfg", Pattern.DOTALL);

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

    @Reference(cardinality = ReferenceCardinality.OPTIONAL)
    volatile @Nullable ManagedDevices devices;

    @Reference(cardinality = ReferenceCardinality.OPTIONAL)
    volatile @Nullable AlarmViews alarms;

    @Reference(policy = ReferencePolicy.DYNAMIC)
    final List<ProblemSource> problemSources = new CopyOnWriteArrayList<>();

    private final Path etc;
    private final Clock clock;
    private volatile Instant startDeadline = Instant.MIN;

    @Activate
    public NodeServices(BundleContext context) {
        this(Path.of(Objects.requireNonNullElse(context.getProperty("karaf.etc"), "etc")), Clock.systemUTC());
        expectStart();
    }

    public NodeServices(Path etc, Clock clock) {
        this.etc = etc;
        this.clock = clock;
    }

    void expectStart() {
        startDeadline = clock.instant().plus(START_TIMEOUT);
    }

    /** Returns whether Tocsin has only just started and the log is still being opened, so that it is worth waiting. */
    public boolean isStarting() {
        return views == null && !clock.instant().isAfter(startDeadline);
    }

    /** Returns what a user with these Karaf roles may see. */
    public NodeView viewOf(String user, Set<String> roles) {
        return new NodeView(this, user, Set.copyOf(roles));
    }

    /** Returns the view of Tocsin itself, from which nothing is hidden. */
    public NodeView unrestrictedView() {
        return viewOf("", Set.of("admin"));
    }

    /** Returns Karaf's folder of configuration files. */
    public Path etc() {
        return etc;
    }

    public Clock clock() {
        return clock;
    }

    ManagedDevices devices() {
        return Objects.requireNonNullElse(devices, ManagedDevices.NONE);
    }

    public Optional<EventLog> log() {
        return Optional.ofNullable(log);
    }

    public Optional<NetconfSessions> server() {
        return Optional.ofNullable(sessions);
    }

    public NetconfSessions sessions() {
        return server().orElseThrow(() -> noServer(true));
    }

    public EventPublisher publisher() {
        return Optional.ofNullable(publisher).orElseThrow(() -> noRegistry(true));
    }

    /** Returns the names of the devices that have a file, whether they are running or not. */
    public List<String> configuredDevices() {
        try (Stream<Path> files = Files.list(etc)) {
            return files.map(file -> DEVICE_FILE.matcher(String.valueOf(file.getFileName())))
                    .filter(Matcher::matches)
                    .map(name -> name.group(1))
                    .toList();
        } catch (IOException e) {
            throw new QueryException(QueryException.Reason.UNAVAILABLE, "cannot read the folder " + etc);
        }
    }

    /** Returns the problems and hints of the configuration, sorted by file. */
    List<ConfigException> problems() {
        return Optional.ofNullable(problems).map(ConfigProblems::all).orElse(List.of());
    }

    /** Says why the registry is not running. It cannot run without a log, so the store may be the cause. */
    QueryException noRegistry(boolean forAdmin) {
        return log == null
                ? stopped("the store", "store", "store", forAdmin)
                : new QueryException(
                        QueryException.Reason.UNAVAILABLE,
                        "the registry is not running; it needs bundles io.tocsin.registry and io.tocsin.filter"
                                + " to be started");
    }

    QueryException noServer(boolean forAdmin) {
        return stopped("the NETCONF server", "northbound", "server", forAdmin);
    }

    QueryException noAlarms(boolean forAdmin) {
        return stopped("the alarm table", "alarms", "alarms", forAdmin);
    }

    /** Only an admin is told what is wrong in a file, because that can quote paths and addresses. */
    private QueryException stopped(String part, String bundle, String pid, boolean forAdmin) {
        String file = "io.tocsin." + pid + ".cfg";
        String cause = problems().stream()
                .filter(problem -> problem.file().equals(file))
                .map(problem -> forAdmin ? problem.getMessage() : "an admin finds the cause with tocsin:status")
                .findFirst()
                .orElse("start bundle io.tocsin." + bundle + ", or look for the cause with log:display");
        return new QueryException(QueryException.Reason.UNAVAILABLE, part + " is not running; " + cause);
    }
}
