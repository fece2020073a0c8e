package io.tocsin.http.server;

import io.tocsin.config.ConfigProblems;
import io.tocsin.http.config.HttpSettings;
import io.tocsin.http.login.PasswordLogins;
import io.tocsin.http.login.UserRealm;
import io.tocsin.http.stream.LargeMessages;
import io.tocsin.http.stream.StreamMemory;
import io.tocsin.http.stream.StreamResources;
import io.tocsin.internal.status.MetricSample;
import io.tocsin.query.NodeServices;
import io.tocsin.runtime.Deadlines;
import io.tocsin.runtime.RateLimitedLog;
import io.tocsin.runtime.RecentFailures;
import io.tocsin.runtime.Threads;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running HTTP server with one set of settings. Its number of threads does not depend on its clients. */
public final class HttpServer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(HttpServer.class);
    private static final int WORKERS = 4;
    private static final long LARGE_MESSAGES_LIMIT = 256 << 20;

    private final ServerResources resources;
    private final ConnectionLimiter connections;
    private final RequestDispatcher dispatcher;
    private final JettyListener listener;
    private final ConfigProblems.Reporter tlsProblems;
    private final ScheduledExecutorService workers =
            Threads.scheduler(WORKERS, Threads.factory("tocsin-http-worker", HttpServer.class));
    private final ScheduledExecutorService timer =
            Threads.scheduler(1, Threads.factory("tocsin-http-timer", HttpServer.class));

    /**
     * Starts to listen.
     *
     * @param routes makes the source of the routes, given the pool on which their handlers run
     */
    @SuppressWarnings("FutureReturnValueIgnored")
    public HttpServer(
            HttpSettings settings,
            NodeServices node,
            UserRealm realm,
            Function<ScheduledExecutorService, RouteSource> routes,
            ConfigProblems problems)
            throws IOException {
        Clock clock = node.clock();
        long heap = Runtime.getRuntime().maxMemory();
        Path temporaryFolder = Path.of(System.getProperty("java.io.tmpdir"));
        resources = new ServerResources(
                settings,
                node,
                new PasswordLogins(realm, settings.maxConnections(), clock),
                workers,
                new StreamResources(
                        new StreamMemory(heap / 16, timer),
                        new LargeMessages(LARGE_MESSAGES_LIMIT, temporaryFolder, timer),
                        new RecentFailures(clock),
                        clock),
                new Semaphore((int) Math.min(Integer.MAX_VALUE, Math.max(heap / 16, settings.maxBodySize()))),
                new RateLimitedLog(LOG, 10, clock),
                new AtomicLong());
        tlsProblems = problems.newReporter();
        connections = new ConnectionLimiter(settings, clock);
        dispatcher = new RequestDispatcher(resources, routes.apply(workers), connections);
        listener = new JettyListener(settings, dispatcher, connections);
        try {
            listener.start();
        } catch (IOException e) {
            close();
            throw e;
        }
        timer.scheduleWithFixedDelay(() -> guarded(this::tick), 1, 1, TimeUnit.SECONDS);
    }

    public int port() {
        return listener.port();
    }

    /** Returns what went wrong lately. */
    public List<String> problems() {
        return resources.streams().failures().describe().stream().toList();
    }

    public MetricSample metrics() {
        return new MetricSample("http")
                .gauge("connections", connections.count(), "Open HTTP connections")
                .gauge(
                        "streams",
                        dispatcher.calls().stream()
                                .filter(JettyCall::isStreaming)
                                .count(),
                        "HTTP responses that are sending events")
                .gauge("buffered_bytes", resources.streams().memory().used(), "Heap that the HTTP streams hold")
                .gauge(
                        "large_message_bytes",
                        resources.streams().largeMessages().used(),
                        "Temporary files that hold large events for HTTP streams")
                .counter("requests", dispatcher.requests(), "HTTP requests")
                .counter("errors", resources.errorResponses().get(), "HTTP responses with a status of 400 or more")
                .counter("failed_logins", resources.logins().failures(), "HTTP logins with a wrong user or password");
    }

    /** Cuts the responses in progress, and stops all threads. */
    @Override
    public void close() {
        long deadline = Deadlines.after(Duration.ofSeconds(5));
        Threads.stop(timer, deadline);
        abortCalls();
        listener.stop();
        abortCalls();
        resources.logins().close();
        Threads.stop(workers, deadline);
        tlsProblems.clear();
    }

    private void abortCalls() {
        dispatcher.calls().forEach(call -> guarded(call::abort));
    }

    private void tick() {
        Instant now = resources.node().clock().instant();
        dispatcher.calls().forEach(call -> guarded(() -> call.tick(now)));
        connections.closeOverdue();
        resources.settings().tls().ifPresent(files -> {
            if (files.refresh()) {
                listener.use(files.context());
                LOG.info("The HTTP server uses a new certificate");
            }
            tlsProblems.set(files.problem(now).stream().toList());
        });
    }

    /** A periodic task that throws would never run again. */
    private void guarded(Runnable task) {
        try {
            task.run();
        } catch (RuntimeException | Error e) {
            resources.log().error("Unexpected error while looking after HTTP connections", e);
        }
    }
}
