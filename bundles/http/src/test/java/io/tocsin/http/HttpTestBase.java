package io.tocsin.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.tocsin.api.Position;
import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.ConfigProblems;
import io.tocsin.filter.DefaultFilterEngine;
import io.tocsin.http.api.Route;
import io.tocsin.internal.access.SubscriptionStatus;
import io.tocsin.query.NodeParts;
import io.tocsin.query.NodeServices;
import io.tocsin.query.listing.DeviceListing;
import io.tocsin.query.listing.StreamListing;
import io.tocsin.query.listing.SubscriptionListing;
import io.tocsin.registry.EventRegistry;
import io.tocsin.store.EmbeddedLog;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.security.auth.login.AppConfigurationEntry;
import javax.security.auth.login.Configuration;
import org.apache.karaf.jaas.modules.properties.PropertiesLoginModule;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs the server on a real registry, log and JAAS realm, with a clock that only the test moves. Its users are {@code
 * admin}, {@code tenant} who sees the sources {@code edge-*}, and {@code nobody} who has no access rule.
 */
abstract class HttpTestBase {
    static final String PASSWORD = "only-for-tests";
    static final ObjectMapper JSON = new ObjectMapper();
    private static final HttpClient CLIENT =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    final ConfigProblems problems = new ConfigProblems();
    final AtomicReference<Instant> now = new AtomicReference<>(Instant.parse("2026-03-01T12:00:00Z"));
    private final ConfigFiles files = new ConfigFiles(problems, Runnable::run);
    private final List<Socket> sockets = new ArrayList<>();

    @TempDir
    Path folder;

    EmbeddedLog log;
    EventRegistry registry;
    NodeServices node;
    HttpComponent http;

    @BeforeEach
    void startServer() throws IOException {
        useRealm(Files.writeString(
                folder.resolve("users"),
                "admin=%1$s,admin\ntenant=%1$s,edge\nnobody=%1$s,other\n".formatted(PASSWORD)));
        Clock clock = ((InstantSource) now::get).withZone(ZoneOffset.UTC);
        log = EmbeddedLog.open(folder.resolve("log"), clock);
        registry = new EventRegistry(log, new DefaultFilterEngine(), clock);
        registry.rules().put("edge", List.of("edge-*"), Optional.empty());
        registry.catalog().addDevice("edge-1");
        registry.catalog().addDevice("core-1");
        node = new NodeServices(folder, clock);
        NodeParts.bind(node, log, registry);
        http = new HttpComponent(node, files);
        http.listings.addAll(List.of(new DeviceListing(), new StreamListing(), new SubscriptionListing()));
        configure(Map.of());
        http.open();
    }

    @AfterEach
    void stopServer() throws IOException {
        for (Socket socket : sockets) {
            socket.close();
        }
        http.deactivate();
        registry.close();
        log.close();
    }

    void configure(Map<String, String> keys) {
        Map<String, String> all = new HashMap<>(Map.of("port", "0"));
        all.putAll(keys);
        files.load(List.of(ConfigDefinition.of(new ConfigFile("io.tocsin.http", ""), all)), Set.of());
    }

    void addRoute(Route route) {
        http.providers.add(() -> List.of(route));
    }

    void advance(Duration time) {
        now.updateAndGet(was -> was.plus(time));
    }

    static String event(int n, String note) {
        return "<event xmlns='urn:example'><n>" + n + "</n><note>" + note + "</note></event>";
    }

    /** Publishes the events with the numbers from {@code first} to {@code last}. */
    void publish(String source, int first, int last, String note) {
        List<CompletableFuture<Position>> stored = IntStream.rangeClosed(first, last)
                .mapToObj(n -> registry.publisher().publish(source, event(n, note)))
                .toList();
        stored.forEach(CompletableFuture::join);
    }

    static int number(String event) {
        return Integer.parseInt(event.substring(event.indexOf("<n>") + 3, event.indexOf("</n>")));
    }

    static List<Integer> numbers(HttpResponse<String> response) {
        return response.body().lines().map(HttpTestBase::number).toList();
    }

    static String basic(String user, String password) {
        return "Basic " + Base64.getEncoder().encodeToString((user + ":" + password).getBytes(StandardCharsets.UTF_8));
    }

    /** Returns a request of the admin, with further headers as names and values. */
    HttpRequest.Builder request(String target, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + http.port() + target))
                .timeout(Duration.ofMinutes(1))
                .header("Authorization", basic("admin", PASSWORD));
        for (int i = 0; i < headers.length; i += 2) {
            request.setHeader(headers[i], headers[i + 1]);
        }
        return request;
    }

    HttpResponse<String> get(String target, String... headers) throws Exception {
        return send(request(target, headers));
    }

    HttpResponse<String> getAs(String user, String target) throws Exception {
        return get(target, "Authorization", basic(user, PASSWORD));
    }

    HttpResponse<String> post(String target, String body, String... headers) throws Exception {
        return send(request(
                        target,
                        Stream.concat(Stream.of("Content-Type", "application/xml"), Stream.of(headers))
                                .toArray(String[]::new))
                .POST(HttpRequest.BodyPublishers.ofString(body)));
    }

    static HttpResponse<String> send(HttpRequest.Builder request) throws Exception {
        return CLIENT.send(request.build(), HttpResponse.BodyHandlers.ofString());
    }

    /** Opens an event stream, and returns once its headers have come. */
    BufferedReader openStream(String target, String... headers) throws Exception {
        HttpResponse<InputStream> response = CLIENT.send(
                request(target, headers).header("Accept", "text/event-stream").build(),
                HttpResponse.BodyHandlers.ofInputStream());
        assertThat(response.statusCode()).isEqualTo(200);
        return new BufferedReader(new InputStreamReader(response.body(), StandardCharsets.UTF_8));
    }

    /** Returns the value of the next field with this name, or null at the end of the stream. */
    static String nextField(BufferedReader stream, String name) throws IOException {
        String line = stream.readLine();
        while (line != null && !line.startsWith(name + ": ")) {
            line = stream.readLine();
        }
        return line == null ? null : line.substring(name.length() + 2);
    }

    /** Sends text as it is, on a connection with a small receive buffer. */
    Socket sendRaw(String text) throws IOException {
        Socket socket = new Socket();
        sockets.add(socket);
        socket.setReceiveBufferSize(64 << 10);
        socket.setSoTimeout(60_000);
        socket.connect(new InetSocketAddress("127.0.0.1", http.port()));
        socket.getOutputStream().write(text.getBytes(StandardCharsets.UTF_8));
        return socket;
    }

    /** Returns the head of an admin's request, for {@link #sendRaw}. */
    static String head(String requestLine, String... headers) {
        return requestLine + "\r\nHost: localhost\r\nAuthorization: " + basic("admin", PASSWORD) + "\r\n"
                + Stream.of(headers).map(header -> header + "\r\n").collect(Collectors.joining()) + "\r\n";
    }

    static String readAll(Socket socket) throws IOException {
        return new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    }

    static void assertRefused(HttpResponse<String> response, int status, String cause) throws IOException {
        assertThat(response.statusCode()).as(response.body()).isEqualTo(status);
        assertThat(response.headers().firstValue("Content-Type")).contains("application/problem+json");
        assertThat(JSON.readTree(response.body()).get("detail").asText()).contains(cause);
    }

    long metric(String name) {
        return http.metrics().get(0).values().entrySet().stream()
                .filter(entry -> entry.getKey().name().equals(name))
                .mapToLong(entry -> (Long) entry.getValue())
                .findFirst()
                .orElseThrow();
    }

    List<SubscriptionStatus> subscriptions() {
        return registry.unrestricted().subscriptions();
    }

    static void until(Callable<Boolean> condition) {
        await().pollInSameThread()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(10))
                .atMost(Duration.ofMinutes(1))
                .until(condition);
    }

    private static void useRealm(Path users) {
        Configuration.setConfiguration(new Configuration() {
            @Override
            public AppConfigurationEntry[] getAppConfigurationEntry(String realm) {
                return new AppConfigurationEntry[] {
                    new AppConfigurationEntry(
                            PropertiesLoginModule.class.getName(),
                            AppConfigurationEntry.LoginModuleControlFlag.REQUIRED,
                            Map.of("users", users.toString()))
                };
            }
        });
    }
}
