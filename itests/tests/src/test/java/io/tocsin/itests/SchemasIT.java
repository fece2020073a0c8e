package io.tocsin.itests;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.tocsin.harness.Karaf;
import io.tocsin.harness.NetconfClient;
import io.tocsin.harness.OpenDaylightClient;
import io.tocsin.harness.SharedKaraf;
import io.tocsin.harness.Wait;
import io.tocsin.simulator.SimulatedDevice;
import io.tocsin.simulator.Simulator;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The modules of a simulated device, as the shell, files and clients meet them. Two of them are broken. */
class SchemasIT {
    private static final String DEVICE = "modelled";
    private static final int EVENTS = 31;
    private static final String MONITORING = "urn:ietf:params:xml:ns:yang:ietf-netconf-monitoring";
    private static final String LIBRARY =
            "<get><filter><yang-library xmlns='urn:ietf:params:xml:ns:yang:ietf-yang-library'/></filter></get>";

    private static Karaf karaf;
    private static Simulator simulator;

    @BeforeAll
    static void start() throws Exception {
        karaf = SharedKaraf.get();
        karaf.configure("io.tocsin.stream-doors", Map.of("xpath", "/example-doors:opened"));
        simulator = new Simulator();
        SimulatedDevice device = simulator
                .device()
                .servesModules(
                        module("example-doors", "yang-version 1.1; include example-door-events;"),
                        module("example-causes", "identity cause;"),
                        module("example-crash", "include example-crash-part;"),
                        "submodule example-crash-part { belongs-to example-crash { prefix p; } identity i;"
                                + " notification z { leaf l { type identityref { base i; } } } }",
                        "submodule example-door-events { yang-version 1.1; belongs-to example-doors { prefix p; }"
                                + " import example-causes { prefix c; }"
                                + " notification opened { leaf cause { type identityref { base c:cause; } } } }",
                        module("example-wind", "import example-causes { prefix c; } identity gust { base c:cause; }"),
                        module(
                                "example-locks",
                                "import example-doors { prefix d; } augment /d:opened { leaf lock { type uint8; } }"),
                        module("example-unresolved", "notification x { uses absent; }"),
                        module("example-cut", "notification y {"))
                .start();
        karaf.addDevice(DEVICE, device.configuration());
        karaf.awaitDevice(DEVICE, "subscribed");
        device.emitAlarms(EVENTS - 1);
        device.emit("<opened xmlns='urn:example-doors'><cause xmlns:w='urn:example-wind'>w:gust</cause>"
                + "<lock xmlns='urn:example-locks'>3</lock></opened>");
        Wait.that("the events and the modules are there")
                .until(() -> events().size() == EVENTS
                        && karaf.records("tocsin:schemas " + DEVICE).stream()
                                        .filter(row -> !row.path("error").isNull())
                                        .count()
                                == 2
                        && rpc("reader", LIBRARY).contains("example-wind")
                        && rpc("reader", LIBRARY).contains("example-locks"));
    }

    @AfterAll
    static void stop() {
        karaf.unconfigure("io.tocsin.stream-doors");
        karaf.unconfigure("io.tocsin.device-" + DEVICE);
        simulator.close();
    }

    @Test
    void eventsAreModelledAndAFileWaitsForItsPrefix() {
        assertThat(events()).allMatch(event -> event.path("modelled").asBoolean());
        karaf.awaitOutput("tocsin:streams", "doors");
        karaf.awaitOutput(
                "tocsin:replay --format json doors", "\"cause\":\"example-wind:gust\",\"example-locks:lock\":3");
    }

    @Test
    void onlyUsersWhoSeeTheDeviceGetItsSoundModules() {
        String getSubmodule =
                "<get-schema xmlns='" + MONITORING + "'><identifier>example-door-events</identifier></get-schema>";
        assertThat(rpc("reader", getSubmodule)).contains("belongs-to example-doors");
        assertThat(rpc("reader", LIBRARY)).doesNotContain("example-unresolved", "example-cut", "example-crash");

        karaf.configure("io.tocsin.access-edge", Map.of("sources", "edge-*"));
        try {
            Wait.that("the tenant may log in")
                    .ignoreExceptions()
                    .until(() -> rpc("tenant", LIBRARY).contains("tocsin-events"));
            assertThat(rpc("tenant", LIBRARY)).doesNotContain("example-doors");
            assertThat(rpc("tenant", getSubmodule)).contains("there is no schema");
            assertThat(karaf.shell("tenant", "tocsin:schemas")).doesNotContain("example-doors");
        } finally {
            karaf.unconfigure("io.tocsin.access-edge");
        }
    }

    @Test
    void openDaylightsClientStillSubscribes() {
        List<String> received = new CopyOnWriteArrayList<>();
        try (OpenDaylightClient client = new OpenDaylightClient(
                Karaf.HOST,
                karaf.netconfPort(),
                "reader",
                Karaf.PASSWORD,
                message -> received.add(message.getTextContent()))) {
            client.subscribe("<stream>device/" + DEVICE + "</stream><startTime>2000-01-01T00:00:00Z</startTime>");
            Wait.that("the last event has come").until(() -> received.toString().contains("w:gust"));
        }
    }

    @Test
    @Tag("interop")
    void libnetconf2ValidatesEveryEventAndAgreesOnItsJson(@TempDir Path folder) throws Exception {
        Path source = folder.resolve("client.c");
        try (InputStream in = getClass().getResourceAsStream("/libnetconf2-client.c")) {
            Files.copy(in, source);
        }
        String client = folder.resolve("client").toString();
        Programs.succeed(new ProcessBuilder("gcc", "-o", client, source.toString(), "-lnetconf2", "-lyang"));

        String printed = Programs.succeed(new ProcessBuilder(
                client, Integer.toString(karaf.netconfPort()), "reader", Karaf.PASSWORD, "device/" + DEVICE));

        List<JsonNode> validated = new ArrayList<>();
        for (String line : printed.lines()
                .filter(line -> line.matches("event \\{\"(?!tocsin-events).*"))
                .toList()) {
            validated.add(new ObjectMapper().readTree(line.substring("event ".length())));
        }
        assertThat(validated)
                .as(printed)
                .isEqualTo(events().stream().map(event -> event.path("content")).toList());
    }

    private static List<JsonNode> events() {
        return karaf.records("tocsin:replay device/" + DEVICE).stream()
                .filter(event -> !event.path("type").asText().contains("urn:tocsin:events"))
                .toList();
    }

    private static String rpc(String user, String operation) {
        try (NetconfClient client = karaf.netconf(user)) {
            return client.rpc(operation);
        }
    }

    private static String module(String name, String body) {
        return "module " + name + " { namespace 'urn:" + name + "'; prefix p; " + body + " }";
    }
}
