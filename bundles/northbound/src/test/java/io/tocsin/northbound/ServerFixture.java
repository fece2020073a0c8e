package io.tocsin.northbound;

import static org.awaitility.Awaitility.await;

import io.tocsin.api.Position;
import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.ConfigProblems;
import io.tocsin.filter.DefaultFilterEngine;
import io.tocsin.internal.access.SubscriptionStatus;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.protocol.event.Notifications;
import io.tocsin.protocol.rpc.Hello;
import io.tocsin.registry.EventRegistry;
import io.tocsin.registry.FilterLibrary;
import io.tocsin.servercore.ServerCore;
import io.tocsin.servercore.ServerDependencies;
import io.tocsin.servercore.memory.ServerMemory;
import io.tocsin.store.EmbeddedLog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.security.auth.login.AppConfigurationEntry;
import javax.security.auth.login.Configuration;
import org.apache.karaf.jaas.modules.properties.PropertiesLoginModule;

/**
 * The server over real SSH, a real registry, log and JAAS realm, and a clock that only the test moves. Its users are
 * {@code admin}, {@code reader} who sees all, {@code tenant} who sees the sources {@code edge-*}, and {@code nobody}.
 */
final class ServerFixture implements AutoCloseable {
    static final Instant START = Instant.parse("2025-03-01T10:00:00Z");
    static final String PASSWORD = "only-for-tests";
    static final String EXAMPLE = "urn:example:event";

    static {
        Map<String, String> options = Map.of("users", "src/test/resources/users.properties");
        Configuration.setConfiguration(new Configuration() {
            @Override
            public AppConfigurationEntry[] getAppConfigurationEntry(String realm) {
                AppConfigurationEntry users = new AppConfigurationEntry(
                        PropertiesLoginModule.class.getName(),
                        AppConfigurationEntry.LoginModuleControlFlag.REQUIRED,
                        options);
                return realm.equals("karaf") ? new AppConfigurationEntry[] {users} : null;
            }
        });
    }

    final ConfigProblems problems = new ConfigProblems();
    final ConfigFiles files = new ConfigFiles(problems, Runnable::run);
    final EmbeddedLog log;
    final EventRegistry registry;
    final FilterLibrary filters;
    final ServerMemory memory;
    final ServerCore core;
    ServerComponent server;

    private final Path directory = Files.createTempDirectory("tocsin-northbound");
    private final AtomicReference<Instant> now = new AtomicReference<>(START);
    private final Map<String, Object> settings = new HashMap<>(Map.of("port", "0", "push.poll", "10ms"));
    private final List<NetconfTestClient> clients = new ArrayList<>();

    ServerFixture() throws IOException {
        this(1L << 30);
    }

    /** Starts a server whose memory budgets are those of a heap of so many bytes. */
    ServerFixture(long heap) throws IOException {
        Clock clock = ((InstantSource) now::get).withZone(ZoneOffset.UTC);
        FilterEngine engine = new DefaultFilterEngine();
        log = EmbeddedLog.open(directory, clock);
        registry = new EventRegistry(log, engine, clock, 256 << 10);
        filters = new FilterLibrary(engine, log.state());
        memory = ServerMemory.ofHeap(heap, clock);
        core = new ServerCore(
                new ServerDependencies(registry, engine, filters, registry.publisher(), clock, memory), files);
        allow("viewer", "*");
        allow("edge", "edge-*");
        registry.catalog().addDevice("edge-1");
        registry.catalog().addDevice("core-1");
        start();
    }

    static void until(Callable<Boolean> condition) {
        await().pollInSameThread()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(5))
                .atMost(NetconfTestClient.TIMEOUT)
                .until(condition);
    }

    static String event(int n) {
        return event(n, "");
    }

    static String event(int n, String more) {
        return "<event xmlns='" + EXAMPLE + "'><n>" + n + "</n>" + more + "</event>";
    }

    static List<Object> range(int from, int to) {
        return IntStream.rangeClosed(from, to).<Object>mapToObj(n -> n).toList();
    }

    void start() {
        saveSettings();
        server = new ServerComponent(core, log.state(), files);
    }

    void set(String key, Object value) {
        settings.put(key, value.toString());
        saveSettings();
    }

    private void saveSettings() {
        files.load(List.of(ConfigDefinition.of(new ConfigFile("io.tocsin.server", ""), settings)), Set.of());
    }

    /** Returns what the server and its core add to the status. */
    List<String> statusProblems() {
        return Stream.concat(server.problems().stream(), core.problems().stream())
                .toList();
    }

    int port() {
        return Integer.parseInt(server.address().replaceFirst(".*:", ""));
    }

    Instant now() {
        return now.get();
    }

    void advance(Duration time) {
        now.updateAndGet(was -> was.plus(time));
    }

    void allow(String role, String... sources) {
        registry.rules().put(role, List.of(sources), Optional.empty());
    }

    NetconfTestClient connect(String user) {
        return afterHello(open(user), Hello.BASE_1_1);
    }

    static NetconfTestClient afterHello(NetconfTestClient client, String base) {
        client.sendHello(base);
        return client;
    }

    /** A session whose client has yet to say hello. */
    NetconfTestClient open(String user) {
        NetconfTestClient client = new NetconfTestClient(NetconfTestClient.login(port(), user, PASSWORD));
        clients.add(client);
        return client;
    }

    void publish(String source, String xml) {
        registry.publisher().publish(source, xml).join();
    }

    /** Publishes numbered events from {@code edge-1}. */
    void publish(int... numbers) {
        IntStream.of(numbers).forEach(n -> publish("edge-1", event(n)));
    }

    void publishAt(int n, Instant time) {
        publish("edge-1", Notifications.start(time).raw(event(n)).toString());
    }

    /** Publishes events of a kilobyte from {@code edge-1}; 1,000 are more than SSH and the server buffer. */
    void publishPadded(int from, int to) {
        String padding = "<text>" + "x".repeat(1_000) + "</text>";
        for (int n = from; n <= to; n++) {
            CompletableFuture<Position> written = registry.publisher().publish("edge-1", event(n, padding));
            if (n % 20 == 0 || n == to) {
                written.join();
            }
        }
    }

    /** As the registry lists them. */
    List<SubscriptionStatus> subscriptions() {
        return registry.unrestricted().subscriptions();
    }

    @Override
    public void close() throws IOException {
        clients.forEach(NetconfTestClient::close);
        server.deactivate();
        core.close();
        registry.close();
        log.close();
        try (Stream<Path> files = Files.walk(directory)) {
            files.sorted(Comparator.reverseOrder())
                    .forEach(file -> file.toFile().delete());
        }
    }
}
