package io.tocsin.itests;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.harness.BuildOutputs;
import io.tocsin.harness.Karaf;
import io.tocsin.harness.Wait;
import io.tocsin.simulator.SimulatedDevice;
import io.tocsin.simulator.Simulator;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Events from a device reach the example bundle and EventAdmin. */
class ConsumersIT {
    private static final String EXAMPLE = "io.tocsin.example";

    private static Simulator simulator;
    private static SimulatedDevice device;
    private static Karaf karaf;

    @BeforeAll
    static void start() throws IOException {
        simulator = new Simulator();
        device = simulator.device().start();
        karaf = Karaf.unpack()
                .deploy(BuildOutputs.jar("itests/example-consumer"))
                .configure("io.tocsin.forward-fans", Map.of("topic", "example/fans", "subtree", "<fan-failed/>"))
                .start();
        karaf.addDevice("r1", device.configuration());
        awaitSubscriptions(3);
    }

    @AfterAll
    static void stop() {
        karaf.close();
        simulator.close();
    }

    @Test
    void aWhiteboardConsumerGetsWhatItsFilterPasses() {
        device.emit("<too-warm xmlns='urn:example'><severity>minor</severity></too-warm>");
        device.emit("<on-fire xmlns='urn:example'><severity>critical</severity></on-fire>");

        Wait.that("the pager logs").until(() -> karaf.log().contains("Critical on-fire from r1"));
        assertThat(karaf.log()).doesNotContain("too-warm");
    }

    @Test
    void aDurableConsumerGetsWhatCameWhileItWasStopped() {
        linkDown("stop-1");
        awaitTicket("stop-1");
        karaf.shell("bundle:stop " + EXAMPLE);
        awaitSubscriptions(1);
        linkDown("stop-2");
        karaf.awaitOutput("tocsin:replay --format json device/r1", "stop-2");
        assertThat(tickets("stop-")).containsExactly("r1 stop-1");

        karaf.shell("bundle:start " + EXAMPLE);
        awaitSubscriptions(3);
        linkDown("stop-3");

        awaitTicket("stop-3");
        assertThat(tickets("stop-")).containsExactly("r1 stop-1", "r1 stop-2", "r1 stop-3");
    }

    @Test
    void aDurableConsumerMissesNothingWhenKarafIsKilled() {
        linkDown("kill-1");
        awaitTicket("kill-1");
        karaf.kill();
        linkDown("kill-2");

        karaf.start();

        awaitTicket("kill-2");
        awaitSubscriptions(3);
        assertThat(tickets("kill-").stream().distinct()).containsExactly("r1 kill-1", "r1 kill-2");
    }

    @Test
    void forwardsToEventAdmin() {
        device.emit("<fan-ok xmlns='urn:example'/>");
        device.emit("<fan-failed xmlns='urn:example'><tray>7</tray></fan-failed>");

        karaf.awaitOutput("event:display -v example/fans", "<tray>7</tray>");
        assertThat(karaf.shell("event:display -v example/fans"))
                .contains("source: r1", "eventType: {urn:example}fan-failed")
                .doesNotContain("fan-ok");
        assertThat(karaf.shell("tocsin:status")).doesNotContain("forward-fans.cfg:");
    }

    private static void linkDown(String name) {
        device.emit("<link-down xmlns='urn:example'><if-name>" + name + "</if-name></link-down>");
    }

    private static void awaitSubscriptions(int count) {
        Wait.that("the consumers are subscribed")
                .untilAsserted(
                        () -> assertThat(karaf.records("tocsin:subscriptions")).hasSize(count));
    }

    private static void awaitTicket(String link) {
        Wait.that("a ticket for " + link).until(() -> !tickets(link).isEmpty());
    }

    private static List<String> tickets(String part) {
        return karaf.records("tocsin:replay --subtree '<ticket/>' NETCONF").stream()
                .map(ticket -> ticket.path("xml").asText().replaceAll("(?s).*<link>|</link>.*", ""))
                .filter(link -> link.contains(part))
                .toList();
    }
}
