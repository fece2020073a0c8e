package io.tocsin.itests;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.harness.Karaf;
import io.tocsin.harness.NetconfClient;
import io.tocsin.harness.Ports;
import io.tocsin.harness.SharedKaraf;
import io.tocsin.harness.Wait;
import io.tocsin.simulator.SimulatedDevice;
import io.tocsin.simulator.Simulator;
import java.io.IOException;
import java.io.InputStream;
import java.net.ConnectException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Pattern;
import javax.management.InstanceNotFoundException;
import javax.management.MBeanServerConnection;
import javax.management.ObjectName;
import javax.management.remote.JMXConnector;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Reads the metrics of a real Karaf, through JMX and as Prometheus does. */
class MetricsIT {
    private static final String NAME = "metrics-edge";
    private static final String ODD_STREAM = "metrics\"},x=\"y";
    private static final int PORT = Ports.free();

    private static Karaf karaf;
    private static Simulator simulator;
    private static NetconfClient subscriber;

    @BeforeAll
    static void collect() throws IOException {
        karaf = SharedKaraf.get();
        karaf.configure("io.tocsin.prometheus", Map.of("port", PORT));
        karaf.configure("io.tocsin.stream-" + ODD_STREAM, Map.of("sources", NAME));
        simulator = new Simulator();
        SimulatedDevice device = simulator.device().start();
        karaf.addDevice(NAME, device.configuration());
        subscriber = karaf.netconf(Karaf.ADMIN).subscribe("<stream>device/" + NAME + "</stream>");
        device.emitAlarms(7);
        karaf.awaitOutput("config:list '(service.pid=io.tocsin.prometheus)'", "port = " + PORT);
        karaf.shell("feature:install tocsin-prometheus");
    }

    @AfterAll
    static void uninstallingClosesThePortAndEndsTheThreads() {
        subscriber.close();
        karaf.shell("feature:uninstall tocsin-prometheus");
        karaf.unconfigure("io.tocsin.device-" + NAME);
        karaf.unconfigure("io.tocsin.stream-" + ODD_STREAM);
        karaf.unconfigure("io.tocsin.prometheus");
        simulator.close();
        Wait.that("the endpoint is gone")
                .until(() -> scrape().isEmpty()
                        && karaf.threads().stream().noneMatch(name -> name.matches("tocsin-prom.*|HTTP-Dispatcher")));
    }

    @Test
    void jmxShowsDevicesStreamsSubscriptionsAndTheStore() throws Exception {
        try (JMXConnector connector = karaf.jmx()) {
            MBeanServerConnection beans = connector.getMBeanServerConnection();
            ObjectName device = new ObjectName("io.tocsin:type=Device,name=" + NAME);
            Wait.that("the events are counted")
                    .ignoreException(InstanceNotFoundException.class)
                    .until(() -> beans.getAttribute(device, "Events").equals(7L));
            assertThat(beans.getAttribute(device, "State")).isEqualTo("subscribed");
            assertThat((Long) beans.getAttribute(new ObjectName("io.tocsin:type=Store"), "SizeBytes"))
                    .isPositive();
            assertThat(beans.getAttribute(new ObjectName("io.tocsin:type=Stream,name=device/" + NAME), "Subscriptions"))
                    .isEqualTo(1L);
            assertThat(beans.queryNames(new ObjectName("io.tocsin:type=Subscription,*"), null))
                    .isNotEmpty();
        }
    }

    @Test
    void theEndpointServesEveryMetricThatTheAlertsUse() throws IOException {
        String metrics = completeScrape();
        assertThat(metrics)
                .contains("tocsin_device_up{device=\"" + NAME + "\"} 1\n")
                .contains("tocsin_stream_subscriptions{stream=\"metrics\\\"},x=\\\"y\"} 0\n");
        assertThat(Pattern.compile("tocsin_\\w+")
                        .matcher(Files.readString(alerts()))
                        .results())
                .isNotEmpty()
                .allMatch(name -> metrics.contains("# TYPE " + name.group() + " "));
    }

    @Test
    @Tag("interop")
    void promtoolAcceptsTheMetrics(@TempDir Path folder) throws Exception {
        Path metrics = Files.writeString(folder.resolve("metrics.txt"), completeScrape());
        assertThat(Programs.succeed(new ProcessBuilder("promtool", "check", "metrics").redirectInput(metrics.toFile())))
                .isEmpty();
    }

    @Test
    @Tag("interop")
    void theInstalledAlertsFireWhenTheyShould(@TempDir Path folder) throws Exception {
        Files.copy(alerts(), folder.resolve("tocsin-alerts.yml"));
        try (InputStream cases = getClass().getResourceAsStream("/tocsin-alerts-test.yml")) {
            Files.copy(cases, folder.resolve("cases.yml"));
        }
        assertThat(Programs.succeed(
                        new ProcessBuilder("promtool", "test", "rules", "cases.yml").directory(folder.toFile())))
                .contains("SUCCESS");
    }

    private static Path alerts() {
        return karaf.home().resolve("etc/tocsin-alerts.yml");
    }

    private static String completeScrape() {
        return Wait.that("the events are counted")
                .until(
                        MetricsIT::scrape,
                        metrics -> metrics.contains("tocsin_device_events_total{device=\"" + NAME + "\"} 7\n")
                                && metrics.contains("x="));
    }

    /** Empty while nothing listens. */
    private static String scrape() throws IOException {
        try (InputStream body = URI.create("http://" + Karaf.HOST + ":" + PORT + "/metrics")
                .toURL()
                .openStream()) {
            return new String(body.readAllBytes(), StandardCharsets.UTF_8);
        } catch (ConnectException closed) {
            return "";
        }
    }
}
