package io.tocsin.itests;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.harness.BuildOutputs;
import io.tocsin.harness.Karaf;
import io.tocsin.harness.NetconfClient;
import io.tocsin.harness.SharedKaraf;
import io.tocsin.protocol.Namespaces;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The shared Karaf collects from a second one, which has the example bundle, and which is restarted. */
class TwoTocsinsIT {
    private static final List<String> DIALECTS = List.of("rfc5277", "rfc8639");
    private static final String TICKETS = "<tickets xmlns='urn:example:tickets'/>";

    private static Karaf collector;
    private static Karaf server;

    @BeforeAll
    static void start() {
        server = Karaf.unpack()
                .deploy(BuildOutputs.jar("itests/example-consumer"))
                .configure("io.tocsin.stream-edge", Map.of("sources", "edge-*"))
                .configure("io.tocsin.access-edge", Map.of("sources", "edge-1, example-tickets"))
                .launch();
        collector = SharedKaraf.get();
        server.awaitTocsin().awaitOutput("tocsin:subscriptions --format json", "example-tickets");
        for (String dialect : DIALECTS) {
            collector.configure(
                    "io.tocsin.device-" + dialect,
                    Map.of(
                            "host",
                            Karaf.HOST,
                            "port",
                            server.netconfPort(),
                            "username",
                            "reader",
                            "password",
                            Karaf.PASSWORD,
                            "streams",
                            "edge",
                            "dialect",
                            dialect,
                            "reconnect.max",
                            "1s"));
        }
        DIALECTS.forEach(dialect -> collector.awaitDevice(dialect, "subscribed"));
    }

    @AfterAll
    static void stop() {
        List.of("push-tickets", "push-streams", "device-rfc5277", "device-rfc8639")
                .forEach(file -> collector.unconfigure("io.tocsin." + file));
        server.close();
    }

    private static void linkDown(String device, String link) {
        server.shell("tocsin:publish --source " + device + " '<link-down xmlns=\"urn:example\"><if-name>" + link
                + "</if-name></link-down>'");
    }

    private static void awaitTelemetry(String text) {
        collector.awaitOutput("tocsin:replay --format xml telemetry/rfc8639", text);
    }

    @Test
    void aTocsinIsRefusedByItsHelloWhereItIsNotAllowed() {
        collector.configure(
                "io.tocsin.device-loop",
                Map.of(
                        "host",
                        Karaf.HOST,
                        "port",
                        server.netconfPort(),
                        "username",
                        "reader",
                        "password",
                        Karaf.PASSWORD,
                        "tocsin.allowed",
                        false));
        try {
            collector.awaitOutput("tocsin:devices --format json", "it is a Tocsin");
        } finally {
            collector.unconfigure("io.tocsin.device-loop");
        }
    }

    @Test
    void eventsAreCollectedOnceAcrossARestartThatKeepsHostKeyAndFilters() {
        try (NetconfClient admin = server.netconf(Karaf.ADMIN)) {
            assertThat(admin.rpc("<edit-config><target><running/></target><config><filters xmlns='"
                            + Namespaces.SUBSCRIBED_NOTIFICATIONS
                            + "'><stream-filter><name>kept</name><stream-subtree-filter><link-down/></stream-subtree-filter>"
                            + "</stream-filter></filters></config></edit-config>"))
                    .contains("<ok/>");
        }
        linkDown("edge-9", "seq-1");
        server.shell("bundle:stop io.tocsin.northbound");
        linkDown("edge-9", "seq-2");
        server.stop();
        server.start();
        server.shell("bundle:start io.tocsin.northbound");
        linkDown("edge-9", "seq-3");

        // The collector trusted the host key on first use, and would refuse another.
        for (String dialect : DIALECTS) {
            collector.awaitOutput("tocsin:replay --format xml device/" + dialect, "seq-3");
            List<String> stored = collector.records("tocsin:replay device/" + dialect).stream()
                    .map(event -> event.path("xml").asText())
                    .toList();
            assertThat(stored).noneMatch(xml -> xml.contains("events-missed"));
            assertThat(stored.stream()
                            .filter(xml -> xml.contains("seq-"))
                            .map(xml -> xml.replaceAll(".*seq-|</if-name>.*", "")))
                    .containsExactly("1", "2", "3");
        }
        try (NetconfClient reader = server.netconf("reader")) {
            reader.subscribe("<named-profile>kept</named-profile><startTime>2000-01-01T00:00:00Z</startTime>");
            assertThat(reader.notification()).contains("link-down");
        }
    }

    @Test
    void aBundlesStateIsServedByTheRulesAndCollectedAsTelemetry() {
        collector.configure("io.tocsin.push-tickets", Map.of("device", "rfc8639", "subtree", TICKETS));
        collector.configure(
                "io.tocsin.push-streams",
                Map.of(
                        "device",
                        "rfc8639",
                        "period",
                        "1s",
                        "xpath",
                        "/sn:streams",
                        "namespace.sn",
                        Namespaces.SUBSCRIBED_NOTIFICATIONS));
        awaitTelemetry("<name>NETCONF</name>");
        awaitTelemetry("urn:example:tickets");

        linkDown("edge-2", "a");
        linkDown("edge-1", "b");
        awaitTelemetry("<target>/example-tickets:tickets/device=edge-1</target>");

        try (NetconfClient tenant = server.netconf("tenant")) {
            assertThat(tenant.rpc("<get><filter>" + TICKETS + "</filter></get>"))
                    .contains("<name>edge-1</name><count>1</count>")
                    .doesNotContain("edge-2");
        }
    }
}
