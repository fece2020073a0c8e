package io.tocsin.itests;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.harness.Karaf;
import io.tocsin.harness.Wait;
import java.util.List;
import org.junit.jupiter.api.Test;

class DemoIT {
    private static final List<String> DEVICES = List.of("demo-core", "demo-edge", "demo-branch", "demo-optical");

    @Test
    void theDemoFeedsTocsinKeepsItsHostKeysAndLeavesNothingBehind() {
        try (Karaf karaf = Karaf.unpack().start()) {
            karaf.shell("feature:install tocsin-simulator");
            DEVICES.forEach(device -> karaf.awaitDevice(device, "subscribed"));
            karaf.awaitOutput("tocsin:replay --format xml", "urn:tocsin:simulator");
            karaf.awaitOutput("tocsin:replay --format xml telemetry/demo-core", "in-octets");
            karaf.awaitOutput("tocsin:replay --format xml telemetry/demo-branch", "datastore-contents-xml");
            karaf.awaitOutput("tocsin:replay --format xml telemetry/demo-edge", "fan-rpm");
            List<String> hostKeys = values(karaf, "host.key");
            List<String> passwords = values(karaf, "password");

            karaf.shell("bundle:stop io.tocsin.simulator");
            Wait.that("the demo's devices and threads are gone")
                    .until(() -> karaf.records("tocsin:devices").isEmpty()
                            && karaf.threads().stream().noneMatch(name -> name.startsWith("tocsin-simulator")));

            karaf.shell("bundle:start io.tocsin.simulator");
            DEVICES.forEach(device -> karaf.awaitDevice(device, "subscribed"));
            assertThat(values(karaf, "host.key")).hasSize(4).isEqualTo(hostKeys);
            assertThat(values(karaf, "password")).hasSize(4).doesNotContainAnyElementsOf(passwords);
        }
    }

    private static List<String> values(Karaf karaf, String key) {
        return karaf.shell("config:list '(service.factoryPid=io.tocsin.device)'")
                .lines()
                .map(String::strip)
                .filter(line -> line.startsWith(key + " = "))
                .sorted()
                .toList();
    }
}
