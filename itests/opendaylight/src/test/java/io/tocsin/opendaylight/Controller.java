package io.tocsin.opendaylight;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.harness.Karaf;
import io.tocsin.harness.Ports;
import io.tocsin.harness.Wait;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Stream;

/** A real OpenDaylight with RESTCONF and NETCONF mounts, from what Maven has fetched, on free loopback ports. */
final class Controller implements AutoCloseable {
    /** A new controller has this user, with the same word as its password. */
    static final String USER = "admin";

    private static final Path PARTS = Path.of("target/opendaylight");
    private static final String TOPOLOGY = "/data/network-topology:network-topology/topology=topology-netconf";
    private static final String VERSION = System.getProperty("opendaylight.netconf.version");

    final Karaf karaf = Karaf.stock(PARTS.resolve("karaf.tar.gz"));
    private final int httpPort = Ports.free();
    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    Controller() throws IOException {
        fillRepository();
        bindToLoopback();
        // As docs/install.md asks. Otherwise Karaf restarts much of the controller when a KAR is installed.
        karaf.configure("org.apache.karaf.kar", Map.of("noAutoRefreshBundles", true));
        Properties features = new Properties();
        try (var in = Files.newInputStream(karaf.home().resolve("etc/org.apache.karaf.features.cfg"))) {
            features.load(in);
        }
        karaf.configure(
                "org.apache.karaf.features",
                Map.of(
                        "featuresRepositories",
                        features.get("featuresRepositories") + "," + repository("odl-netconf-topology") + ","
                                + repository("odl-restconf-nb"),
                        "featuresBoot",
                        "(" + features.get("featuresBoot") + "),odl-netconf-topology,odl-restconf-nb"));
    }

    /** Starts the controller, and waits until it serves its topology. */
    void start() {
        karaf.launch();
        Wait.that("RESTCONF serves the topology")
                .atMost(Duration.ofMinutes(8))
                .pollInterval(Duration.ofSeconds(1))
                .failFast("the controller ended", () -> !karaf.isRunning())
                .ignoreExceptions()
                .until(() -> send("GET", "", "").statusCode() == 200);
    }

    String restconfRoot() {
        return "http://" + Karaf.HOST + ":" + httpPort + "/rests";
    }

    void mount(String name, int port, String username, String password) throws Exception {
        String node = """
                {"network-topology:node": [{"node-id": "%s", "netconf-node-topology:host": "%s",
                  "netconf-node-topology:port": %d, "netconf-node-topology:tcp-only": false,
                  "netconf-node-topology:login-password-unencrypted": {"username": "%s", "password": "%s"}}]}
                """.formatted(name, Karaf.HOST, port, username, password);
        HttpResponse<String> response = send("PUT", "/node=" + name, node);
        assertThat(response.statusCode()).as(response.body()).isEqualTo(201);
    }

    void unmount(String name) throws Exception {
        assertThat(send("DELETE", "/node=" + name, "").statusCode()).isEqualTo(204);
    }

    @Override
    public void close() {
        karaf.close();
    }

    private HttpResponse<String> send(String method, String path, String body) throws Exception {
        String login = Base64.getEncoder().encodeToString((USER + ":" + USER).getBytes(UTF_8));
        return http.send(
                HttpRequest.newBuilder(URI.create(restconfRoot() + TOPOLOGY + path))
                        .method(method, HttpRequest.BodyPublishers.ofString(body))
                        .header("Authorization", "Basic " + login)
                        .header("Content-Type", "application/json")
                        .timeout(Wait.TIMEOUT)
                        .build(),
                HttpResponse.BodyHandlers.ofString());
    }

    private void fillRepository() throws IOException {
        try (Stream<Path> files = Files.walk(PARTS.resolve("system"))) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                Path copy = karaf.home().resolve(PARTS.relativize(file));
                if (!Files.exists(copy)) {
                    Files.createDirectories(copy.getParent());
                    Files.copy(file, copy);
                }
            }
        }
        // These are the controller's own values, which the harness has replaced.
        karaf.configure(
                "org.ops4j.pax.url.mvn",
                Map.of(
                        "org.ops4j.pax.url.mvn.localRepository",
                        "${karaf.home}/system",
                        "org.ops4j.pax.url.mvn.repositories",
                        "file:${karaf.home}/system@id=system.repository, file:${karaf.data}/kar@id=kar.repository@multi"));
    }

    private void bindToLoopback() throws IOException {
        Path jetty = karaf.home().resolve("etc/jetty.xml");
        String original = Files.readString(jetty);
        assertThat(original).contains("<Property name=\"jetty.host\"/>", "default=\"8181\"");
        Files.writeString(
                jetty,
                original.replace("<Property name=\"jetty.host\"/>", Karaf.HOST)
                        .replace("default=\"8181\"", "default=\"" + httpPort + "\""));
        karaf.configure(
                "org.ops4j.pax.web",
                Map.of("org.osgi.service.http.port", httpPort, "org.ops4j.pax.web.listening.addresses", Karaf.HOST));

        // The controller copies this file into place only if it is not there yet.
        try (Stream<Path> files =
                Files.walk(PARTS.resolve("system/org/opendaylight/controller/sal-clustering-config"))) {
            String akka = Files.readString(files.filter(file -> file.toString().endsWith("-akkaconf.xml"))
                    .findFirst()
                    .orElseThrow());
            assertThat(akka).contains(Karaf.HOST + ":2550");
            Path folder = Files.createDirectories(karaf.home().resolve("configuration/initial"));
            Files.writeString(folder.resolve("akka.conf"), akka.replace("2550", Integer.toString(Ports.free())));
        }
    }

    private static String repository(String feature) {
        return "mvn:org.opendaylight.netconf/" + feature + "/" + VERSION + "/xml/features";
    }
}
