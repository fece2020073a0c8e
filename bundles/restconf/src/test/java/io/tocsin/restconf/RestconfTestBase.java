package io.tocsin.restconf;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tocsin.api.Filter;
import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.ConfigProblems;
import io.tocsin.filter.DefaultFilterEngine;
import io.tocsin.http.config.HttpSettings;
import io.tocsin.http.routes.AllRoutes;
import io.tocsin.http.server.HttpServer;
import io.tocsin.internal.access.NamedFilter;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.protocol.event.Notifications;
import io.tocsin.query.NodeServices;
import io.tocsin.query.NodeWithRegistry;
import io.tocsin.registry.EventRegistry;
import io.tocsin.registry.FilterLibrary;
import io.tocsin.servercore.ServerCore;
import io.tocsin.servercore.ServerDependencies;
import io.tocsin.store.EmbeddedLog;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs RESTCONF on the real HTTP server, registry and log. Its users are {@code admin}, {@code reader} who sees
 * all, and {@code tenant} who sees the sources {@code edge-*}.
 */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
abstract class RestconfTestBase {
    static final String EXAMPLE = "urn:example:event";
    static final Instant PAST = Instant.parse("2020-01-01T00:00:00Z");

    private static final String PASSWORD = "only-for-tests";

    @TempDir
    Path directory;

    final RestconfComponent restconf = new RestconfComponent();
    final Map<String, Set<String>> roles = new ConcurrentHashMap<>(
            Map.of("admin", Set.of("admin"), "reader", Set.of("viewer"), "tenant", Set.of("edge")));
    EventRegistry registry;
    FilterLibrary filters;
    ServerCore core;
    URI server;
    RestconfTestClient admin;
    RestconfTestClient reader;
    RestconfTestClient tenant;

    private final ConfigFiles files = new ConfigFiles(new ConfigProblems(), Runnable::run);
    private final Map<String, Object> settings = new HashMap<>(Map.of("push.poll", "10ms", "push.period.min", "50ms"));
    private EmbeddedLog log;
    private HttpServer http;

    @BeforeEach
    void start() throws Exception {
        Clock clock = Clock.systemUTC();
        FilterEngine engine = new DefaultFilterEngine();
        log = EmbeddedLog.open(directory.resolve("log"), clock);
        registry = new EventRegistry(log, engine, clock, 256 << 10);
        filters = new FilterLibrary(engine, log.state());
        allow("viewer", "*");
        allow("edge", "edge-*");
        registry.catalog().addDevice("edge-1");
        registry.catalog().addDevice("core-1");
        saveSettings();
        core = new ServerCore(new ServerDependencies(registry, engine, filters, registry.publisher(), clock), files);
        restconf.setCore(core);
        NodeServices node = NodeWithRegistry.create(directory, clock, registry);
        HttpSettings listening = HttpSettings.read(HttpSettings.KIND.read("", Map.of("port", "0")));
        http = new HttpServer(
                listening,
                node,
                (user, password, client) -> Optional.ofNullable(roles.get(user)),
                workers -> new AllRoutes(node, listening, workers, List.of(), List.of(restconf), List.of()),
                files.problems());
        server = URI.create("http://127.0.0.1:" + http.port());
        admin = new RestconfTestClient(server, "admin", PASSWORD);
        reader = new RestconfTestClient(server, "reader", PASSWORD);
        tenant = new RestconfTestClient(server, "tenant", PASSWORD);
    }

    @AfterEach
    void stop() throws Exception {
        List<String> problems = restconf.problems();
        restconf.unsetCore(core);
        http.close();
        core.close();
        registry.close();
        log.close();
        assertThat(problems).isEmpty();
    }

    void set(String key, String value) {
        settings.put(key, value);
        saveSettings();
    }

    void allow(String role, String... sources) {
        registry.rules().put(role, List.of(sources), Optional.empty());
    }

    static String event(int n, String more) {
        return "<event xmlns='" + EXAMPLE + "'><n>" + n + "</n>" + more + "</event>";
    }

    void publish(String source, int... numbers) {
        IntStream.of(numbers)
                .forEach(n -> registry.publisher().publish(source, event(n, "")).join());
    }

    /** Publishes an event from {@code edge-1} whose time is {@code n} seconds after {@link #PAST}. */
    void publishPast(int n, String more) {
        registry.publisher()
                .publish(
                        "edge-1",
                        Notifications.start(PAST.plusSeconds(n))
                                .raw(event(n, more))
                                .toString())
                .join();
    }

    void defineFilter(String name, String xpath) throws IOException {
        filters.replaceEdited(List.of(
                new NamedFilter(NamedFilter.Kind.STREAM, name, Filter.xpath(xpath, Map.of()), Optional.empty())));
    }

    void awaitNoSubscriptions() {
        await().pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(10))
                .atMost(Duration.ofSeconds(30))
                .until(() -> registry.unrestricted().subscriptions().isEmpty());
    }

    private void saveSettings() {
        files.load(List.of(ConfigDefinition.of(new ConfigFile("io.tocsin.server", ""), settings)), Set.of());
    }
}
