package io.tocsin.northbound;

import io.tocsin.api.EventPublisher;
import io.tocsin.api.Registration;
import io.tocsin.api.state.StateProvider;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigProblems;
import io.tocsin.internal.access.AccessViews;
import io.tocsin.internal.access.NamedFilters;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.log.StateStore;
import io.tocsin.internal.status.ManagedDevice;
import io.tocsin.internal.status.NetconfSessions;
import io.tocsin.internal.status.ProblemSource;
import io.tocsin.internal.status.SessionStatus;
import io.tocsin.internal.text.Texts;
import io.tocsin.northbound.config.ServerConfig;
import io.tocsin.northbound.config.ServerSettings;
import io.tocsin.northbound.session.NetconfServer;
import io.tocsin.northbound.session.ServerDependencies;
import io.tocsin.northbound.ssh.ServerHostKey;
import io.tocsin.northbound.ssh.SshEndpoint;
import io.tocsin.ssh.SshdDefaults;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.osgi.service.metatype.annotations.Designate;

/**
 * Keeps the server listening as its configuration says. A new address restarts it, any other change leaves sessions
 * open, and a wrong configuration leaves the last good one in force.
 */
@Component(
        service = {NetconfSessions.class, ProblemSource.class},
        configurationPid = ServerComponent.PID,
        immediate = true)
@Designate(ocd = ServerConfig.class)
public final class ServerComponent implements NetconfSessions, ProblemSource {
    static final String PID = "io.tocsin.server";

    private static final Duration RETRY = Duration.ofSeconds(2);

    private final AccessViews views;
    private final StateStore store;
    private final ConfigProblems problems;
    private final NetconfServer server;
    private final Set<ManagedDevice> devices = ConcurrentHashMap.newKeySet();
    private final Map<StateProvider, Registration> providers = new ConcurrentHashMap<>();
    private final ScheduledThreadPoolExecutor retries =
            new ScheduledThreadPoolExecutor(0, SshdDefaults.threads("tocsin-netconf-retry"));
    private volatile @Nullable ServerSettings settings;
    private volatile @Nullable SshEndpoint endpoint;
    private @Nullable Registration wrongSetting;
    private @Nullable Registration cannotListen;

    @Activate
    public ServerComponent(
            @Reference AccessViews views,
            @Reference FilterEngine engine,
            @Reference NamedFilters namedFilters,
            @Reference EventPublisher publisher,
            @Reference StateStore store,
            @Reference ConfigProblems problems,
            Map<String, Object> properties) {
        this(
                new ServerDependencies(views, engine, namedFilters, publisher, Clock.systemUTC()),
                store,
                problems,
                properties);
    }

    ServerComponent(
            ServerDependencies services, StateStore store, ConfigProblems problems, Map<String, Object> properties) {
        this.views = services.views();
        this.store = store;
        this.problems = problems;
        retries.setKeepAliveTime(RETRY.toMillis(), TimeUnit.MILLISECONDS);
        server = new NetconfServer(services, devices, this::settings, SshdDefaults.threads("tocsin-netconf"));
        configure(properties);
    }

    @Modified
    synchronized void configure(Map<String, Object> properties) {
        Optional.ofNullable(wrongSetting).ifPresent(Registration::close);
        ServerSettings old = settings;
        ServerSettings next;
        try {
            next = ServerSettings.of(properties);
        } catch (ConfigException e) {
            wrongSetting = problems.report(e);
            return;
        }
        settings = next;
        if (old == null || !old.host().equals(next.host()) || old.port() != next.port()) {
            stopListening();
            listen();
        }
        Optional.ofNullable(endpoint).ifPresent(open -> open.setLoginTimeout(next.loginTimeout()));
    }

    @Deactivate
    synchronized void deactivate() {
        retries.shutdownNow();
        Optional.ofNullable(wrongSetting).ifPresent(Registration::close);
        stopListening();
        server.close();
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addDevice(ManagedDevice device) {
        devices.add(device);
    }

    void removeDevice(ManagedDevice device) {
        devices.remove(device);
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addProvider(StateProvider provider) {
        providers.computeIfAbsent(provider, server::addProvider);
    }

    void removeProvider(StateProvider provider) {
        Optional.ofNullable(providers.remove(provider)).ifPresent(Registration::close);
    }

    @Override
    public String address() {
        return Optional.ofNullable(endpoint).map(SshEndpoint::address).orElse("no address");
    }

    @Override
    public List<SessionStatus> sessions() {
        return server.sessions();
    }

    @Override
    public List<String> problems() {
        return server.problems();
    }

    @Override
    public boolean kill(long id) {
        return server.kill(id);
    }

    /** No session opens before there are settings. */
    private ServerSettings settings() {
        return Objects.requireNonNull(settings);
    }

    /** A port may be taken only for now, by a process that is still stopping. */
    @SuppressWarnings("FutureReturnValueIgnored")
    private synchronized void listen() {
        if (endpoint != null || retries.isShutdown()) {
            return;
        }
        try {
            endpoint = SshEndpoint.open(server, views, ServerHostKey.load(store), this::settings);
            clearListeningProblem();
        } catch (Exception e) {
            if (cannotListen == null) {
                String address =
                        Texts.quote(settings().host() + ":" + settings().port());
                cannotListen = problems.report(new ConfigFile(PID, "")
                        .problem("host, port: cannot listen on " + address + ", and will keep trying: " + e));
            }
            if (retries.getQueue().isEmpty()) {
                retries.schedule(this::listen, RETRY.toMillis(), TimeUnit.MILLISECONDS);
            }
        }
    }

    private void stopListening() {
        clearListeningProblem();
        server.endSessions();
        Optional.ofNullable(endpoint).ifPresent(SshEndpoint::close);
        endpoint = null;
    }

    private void clearListeningProblem() {
        Optional.ofNullable(cannotListen).ifPresent(Registration::close);
        cannotListen = null;
    }
}
