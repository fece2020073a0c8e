package io.tocsin.http;

import io.tocsin.api.Registration;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.Settings;
import io.tocsin.http.api.RouteProvider;
import io.tocsin.http.api.SessionResolver;
import io.tocsin.http.config.HttpSettings;
import io.tocsin.http.routes.AllRoutes;
import io.tocsin.http.server.HttpServer;
import io.tocsin.internal.status.MetricSample;
import io.tocsin.internal.status.MetricSource;
import io.tocsin.internal.status.ProblemSource;
import io.tocsin.internal.text.Texts;
import io.tocsin.query.NodeServices;
import io.tocsin.query.listing.Listing;
import io.tocsin.runtime.Failures;
import io.tocsin.servercore.login.UserLogins;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs the server while {@code io.tocsin.http.cfg} exists. It needs neither the log nor the registry, so that it can
 * tell a client which of them is not running.
 */
@Component(
        service = {},
        configurationPolicy = ConfigurationPolicy.IGNORE)
public final class HttpComponent implements ProblemSource, MetricSource {
    private static final Logger LOG = LoggerFactory.getLogger(HttpComponent.class);

    @Reference(policy = ReferencePolicy.DYNAMIC)
    final List<RouteProvider> providers = new CopyOnWriteArrayList<>();

    @Reference(policy = ReferencePolicy.DYNAMIC, service = Listing.class)
    final List<Listing<?>> listings = new CopyOnWriteArrayList<>();

    @Reference(policy = ReferencePolicy.DYNAMIC)
    final List<SessionResolver> sessionResolvers = new CopyOnWriteArrayList<>();

    private final NodeServices node;
    private final ConfigFiles files;
    private @Nullable Registration running;
    private @Nullable ServiceRegistration<?> services;
    private volatile @Nullable HttpServer server;

    @Activate
    public HttpComponent(@Reference NodeServices node, @Reference ConfigFiles files) {
        this.node = node;
        this.files = files;
    }

    /** The services are registered by hand, since {@link NodeServices} refers to them and this component refers to it. */
    @Activate
    void activate(BundleContext context) {
        open();
        services = context.registerService(
                new String[] {ProblemSource.class.getName(), MetricSource.class.getName()}, this, null);
    }

    /** The port opens only here, after the routes of other bundles have been bound. */
    void open() {
        running = files.run(HttpSettings.KIND, this::start);
    }

    @Deactivate
    void deactivate() {
        Optional.ofNullable(services).ifPresent(ServiceRegistration::unregister);
        Optional.ofNullable(running).ifPresent(Registration::close);
    }

    @Override
    public List<String> problems() {
        return Optional.ofNullable(server).map(HttpServer::problems).orElse(List.of());
    }

    @Override
    public List<MetricSample> metrics() {
        return Optional.ofNullable(server).map(HttpServer::metrics).stream().toList();
    }

    /** Returns the port, which differs from the configured one if that is 0. */
    int port() {
        return Objects.requireNonNull(server).port();
    }

    private Registration start(Settings file) throws ConfigException {
        HttpSettings settings = HttpSettings.read(file);
        String host = Texts.printable(settings.address().getHostString());
        // Jetty looks for its own services through the context class loader.
        ClassLoader callersLoader = Thread.currentThread().getContextClassLoader();
        Thread.currentThread().setContextClassLoader(HttpComponent.class.getClassLoader());
        try {
            HttpServer started = new HttpServer(
                    settings,
                    node,
                    (user, password, client) ->
                            UserLogins.authenticate("HTTP", settings.realm(), user, password, client),
                    workers -> new AllRoutes(node, settings, workers, listings, providers, sessionResolvers),
                    files.problems());
            server = started;
            LOG.info("Serving {} on {}:{}", settings.tls().isPresent() ? "HTTPS" : "HTTP", host, started.port());
            return () -> {
                server = null;
                started.close();
            };
        } catch (IOException e) {
            throw file.file()
                    .temporaryProblem("cannot listen on " + host + ":"
                            + settings.address().getPort() + ": "
                            + Failures.rootCause(e).getMessage() + "; change host or port");
        } finally {
            Thread.currentThread().setContextClassLoader(callersLoader);
        }
    }
}
