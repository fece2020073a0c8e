package io.tocsin.prometheus;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.ConfigProblems;
import io.tocsin.metrics.MetricsService;
import io.tocsin.query.NodeServices;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class PrometheusEndpointTest {
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

    private final ConfigProblems problems = new ConfigProblems();

    @Test
    void answersOnlyAGetOfTheMetrics() throws Exception {
        MetricsServer server =
                new MetricsServer(new InetSocketAddress(LOOPBACK, 0), Duration.ofSeconds(60), () -> "up 1\n");
        try {
            assertThat(ask(server, "GET /metrics HTTP/1.0\r\n\r\n"))
                    .startsWith("HTTP/1.1 200")
                    .contains("version=0.0.4")
                    .endsWith("\r\n\r\nup 1\n");
            assertThat(ask(server, "HEAD /metrics HTTP/1.0\r\n\r\n"))
                    .startsWith("HTTP/1.1 200")
                    .endsWith("\r\n\r\n");
            assertThat(ask(server, "GET / HTTP/1.0\r\n\r\n"))
                    .startsWith("HTTP/1.1 404")
                    .contains("/metrics");
            assertThat(ask(server, "DELETE /metrics HTTP/1.0\r\n\r\n")).startsWith("HTTP/1.1 405");
        } finally {
            server.stop();
        }
    }

    @Test
    void hangsUpOnAClientThatNeverFinishesItsRequest() throws Exception {
        MetricsServer server = new MetricsServer(new InetSocketAddress(LOOPBACK, 0), Duration.ofSeconds(1), () -> "");
        try {
            assertThat(ask(server, "GET /met")).isEmpty();
        } finally {
            server.stop();
        }
    }

    @Test
    void reportsATakenPortUntilItIsDeactivated() throws Exception {
        try (ServerSocket taken = new ServerSocket(0, 1, LOOPBACK)) {
            PrometheusEndpoint endpoint = configured("port", Integer.toString(taken.getLocalPort()));
            assertThat(problems.all().get(0))
                    .hasMessageStartingWith(
                            "io.tocsin.prometheus.cfg: cannot listen on 127.0.0.1:" + taken.getLocalPort());
            endpoint.deactivate();
            assertThat(problems.all()).isEmpty();
        }
    }

    @Test
    void reportsAMisspeltKey() {
        configured("prot", "1");
        assertThat(problems.all().get(0)).hasMessageContaining("unknown key \"prot\"; the keys are host, port");
    }

    private PrometheusEndpoint configured(String key, String value) {
        ConfigFiles files = new ConfigFiles(problems, Runnable::run);
        files.load(
                List.of(ConfigDefinition.of(new ConfigFile(PrometheusEndpoint.PID, ""), Map.of(key, value))), Set.of());
        return new PrometheusEndpoint(new MetricsService(new NodeServices(Path.of("."), Clock.systemUTC())), files);
    }

    private static String ask(MetricsServer server, String request) throws IOException {
        try (Socket client = new Socket(LOOPBACK, server.address().getPort())) {
            client.setSoTimeout(60_000);
            client.getOutputStream().write(request.getBytes(StandardCharsets.US_ASCII));
            return new String(client.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        }
    }
}
