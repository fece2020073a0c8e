package io.tocsin.inventory;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.ConfigProblems;
import io.tocsin.inventory.source.InventoryRow;
import io.tocsin.inventory.source.InventorySource;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The source against a controller that answers in every way that it should not. */
class OpenDaylightSourceTest {
    private final ConfigFiles files = new ConfigFiles(new ConfigProblems(), Runnable::run);
    private final List<String> logins = new CopyOnWriteArrayList<>();
    private final Map<String, String> keys = new HashMap<>();
    private HttpServer controller;
    private volatile HttpHandler answer;

    @BeforeEach
    void startController() throws IOException {
        serve(HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0), "http");
    }

    private void serve(HttpServer server, String scheme) {
        controller = server;
        controller.createContext(
                "/rests/data/network-topology:network-topology/topology=topology-netconf", exchange -> {
                    String login = exchange.getRequestHeaders().getFirst("Authorization");
                    logins.add(new String(Base64.getDecoder().decode(login.substring("Basic ".length())), UTF_8));
                    answer.handle(exchange);
                });
        controller.start();
        keys.put(
                "opendaylight.url",
                scheme + "://127.0.0.1:" + controller.getAddress().getPort() + "/rests/");
        keys.put("opendaylight.username", "reader");
        keys.put("opendaylight.password", "sesame");
    }

    @AfterEach
    void stopController() {
        controller.stop(0);
    }

    @Test
    void takesHostAndPortFromBothLayoutsAndNeverTheLogin() throws Exception {
        mount("""
                {"node-id": "b", "netconf-node-topology:netconf-node": {"host": "2001:db8::1", "port": 830}},
                {"node-id": "a", "netconf-node-topology:host": "a.example", "netconf-node-topology:port": 17830,
                 "netconf-node-topology:login-password-unencrypted": {"username": "u", "password": "p"}}""");

        assertThat(read())
                .extracting(InventoryRow::values)
                .containsExactly(
                        Map.of("host", "a.example", "port", "17830", "tocsin.allowed", "false"),
                        Map.of("host", "2001:db8::1", "port", "830", "tocsin.allowed", "false"));
        assertThat(logins).containsExactly("reader:sesame");
    }

    @Test
    void aMountThatCannotBeCollectedCostsOnlyItself() throws Exception {
        mount("""
                {"node-id": "a"}, {"node-id": "b", "host": "b", "tcp-only": true},
                {"node-id": "c", "host": "c", "protocol": {"name": "TLS"}}, {"node-id": "d", "host": "d"}""");

        assertThat(read())
                .extracting(InventoryRow::problem)
                .satisfiesExactly(
                        problem -> assertThat(problem).contains("no host"),
                        problem -> assertThat(problem).contains("plain TCP"),
                        problem -> assertThat(problem).contains("TLS"),
                        problem -> assertThat(problem).isEmpty());
    }

    @Test
    void aTopologyWithoutNodesIsAnEmptyList() throws Exception {
        respond(200, "{\"network-topology:topology\": [{\"topology-id\": \"topology-netconf\"}]}");
        assertThat(read()).isEmpty();
    }

    @Test
    void leavesOutTheMountOfThisNodesOwnServer() throws Exception {
        mount("""
                {"node-id": "default", "host": "127.0.0.1", "port": 8830},
                {"node-id": "moved", "host": "127.0.0.2", "port": 9830}""");
        assertThat(read()).extracting(InventoryRow::name).containsExactly("moved");

        ConfigFile server = new ConfigFile("io.tocsin.server", "");
        files.load(List.of(ConfigDefinition.of(server, Map.of("host", "0.0.0.0", "port", 9830))), Set.of());
        assertThat(read()).extracting(InventoryRow::name).containsExactly("default");
    }

    @Test
    void readsThePasswordsFileForEachRequest(@TempDir Path folder) throws Exception {
        Path file = folder.resolve("password");
        keys.remove("opendaylight.password");
        keys.put("opendaylight.password.file", file.toString());
        mount("");
        try (InventorySource source = open()) {
            assertThatThrownBy(source::read).hasMessageContainingAll("opendaylight.password.file", "no such file");
            for (String password : List.of("first", "zweites Paßwort")) {
                Files.writeString(file, password + "\r\n");
                source.read();
            }
        }
        assertThat(logins).containsExactly("reader:first", "reader:zweites Paßwort");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "401 | sesame | refuses opendaylight.username",
                "409 | {} | odl-netconf-topology",
                "500 | sesame | answers 500",
                "302 | sesame | redirect is not followed",
                "200 | '' | not JSON",
                "200 | <html>sesame | not JSON",
                "200 | {\"password\": sesame} | not JSON",
                "200 | {} | not the topology",
                "200 | null | not the topology",
                "200 | {\"topology\": []} | not the topology",
                "200 | {\"topology\": [{\"topology-id\": \"flow:1\"}]} | not the topology",
                "200 | {\"topology\": [{\"topology-id\": \"topology-netconf\", \"node\": 1}]} | not the topology",
                "200 | {\"topology\": [{\"topology-id\": \"topology-netconf\", \"node\": [null]}]} | no node-id"
            })
    void anyOtherAnswerIsAnErrorThatQuotesNothing(int status, String body, String words) {
        respond(status, body);

        assertThatThrownBy(this::read)
                .isInstanceOf(IOException.class)
                .hasMessageContainingAll("OpenDaylight at http://127.0.0.1", words)
                .hasMessageNotContaining("sesame");
        assertThat(logins).hasSize(1);
    }

    @Test
    void theTimeoutCoversTheBody() {
        keys.put("opendaylight.timeout", "500ms");
        answer = exchange -> {
            exchange.sendResponseHeaders(200, 0);
            exchange.getResponseBody().write('{');
            exchange.getResponseBody().flush();
        };
        assertThatThrownBy(this::read).hasMessageContaining("no whole answer within 500ms");
    }

    @Test
    void anEndlessAnswerIsCutOff() {
        keys.put("opendaylight.timeout", "5m");
        answer = exchange -> {
            exchange.sendResponseHeaders(200, 0);
            while (true) {
                exchange.getResponseBody().write(new byte[1 << 16]);
            }
        };
        assertThatThrownBy(this::read).hasMessageContaining("more than 32 MiB");
    }

    @Test
    void overTlsOnlyATrustedCertificateGetsTheLogin(@TempDir Path folder) throws Exception {
        Path file = folder.resolve("controller.p12");
        List<String> keytool = new ArrayList<>(
                List.of(System.getProperty("java.home") + "/bin/keytool", "-keystore", file.toString()));
        keytool.addAll(List.of(
                "-genkeypair -alias c -keyalg EC -dname CN=c -ext san=ip:127.0.0.1 -storepass unused".split(" ")));
        assertThat(new ProcessBuilder(keytool).start().waitFor()).isZero();
        KeyStore store = KeyStore.getInstance(file.toFile(), "unused".toCharArray());
        KeyManagerFactory managers = KeyManagerFactory.getInstance("PKIX");
        managers.init(store, "unused".toCharArray());
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(managers.getKeyManagers(), null, null);
        HttpsServer secured = HttpsServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        secured.setHttpsConfigurator(new HttpsConfigurator(context));
        controller.stop(0);
        serve(secured, "https");
        mount("");

        assertThatThrownBy(this::read).hasMessageContainingAll("over TLS", "opendaylight.tls.ca");
        assertThat(logins).isEmpty();

        String certificate =
                Base64.getMimeEncoder().encodeToString(store.getCertificate("c").getEncoded());
        Path ca = Files.writeString(
                folder.resolve("ca.pem"),
                "-----BEGIN CERTIFICATE-----\n" + certificate + "\n-----END CERTIFICATE-----\n");
        keys.put("opendaylight.tls.ca", ca.toString());
        assertThat(read()).isEmpty();
    }

    @Test
    void aControllerThatIsDownIsNamed() {
        controller.stop(0);
        assertThatThrownBy(this::read).hasMessageContaining("cannot be reached");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "opendaylight.url | http://reader:sesame@127.0.0.1/rests | cannot hold a login",
                "opendaylight.url | 127.0.0.1:8181/rests | is not the URL",
                "opendaylight.url | file:///rests | is not the URL",
                "opendaylight.url | http://127.0.0.1/rests?token=sesame | is not the URL",
                "opendaylight.url | '' | needs a value",
                "opendaylight.username | a:b | colon",
                "opendaylight.password | '' | needs a value",
                "opendaylight.tls.ca | ca.pem | https",
                "file | devices.csv | cannot stand beside",
                "columns.host | address | cannot stand beside",
                "refresh | 10ms | less than 1s"
            })
    void aMistakeInTheKeysIsNamed(String key, String value, String words) {
        keys.put(key, value);
        assertThatThrownBy(this::open).hasMessageContainingAll(key, words).hasMessageNotContaining("sesame");
    }

    private InventorySource open() throws ConfigException {
        return InventorySources.open(InventorySet.KIND.read("odl", keys), files);
    }

    private List<InventoryRow> read() throws ConfigException, IOException {
        try (InventorySource source = open()) {
            return source.read().orElseThrow().rows();
        }
    }

    private void mount(String nodes) {
        respond(
                200,
                "{\"network-topology:topology\": [{\"topology-id\": \"topology-netconf\", \"node\": [" + nodes
                        + "]}]}");
    }

    private void respond(int status, String body) {
        answer = (HttpExchange exchange) -> {
            try (exchange) {
                exchange.getResponseHeaders()
                        .set("Location", exchange.getRequestURI().toString());
                exchange.sendResponseHeaders(status, 0);
                exchange.getResponseBody().write(body.getBytes(UTF_8));
            }
        };
    }
}
