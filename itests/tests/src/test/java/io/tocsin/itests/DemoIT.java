package io.tocsin.itests;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.harness.Karaf;
import io.tocsin.harness.Wait;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class DemoIT {
    private static final List<String> DEVICES = List.of("demo-core", "demo-edge", "demo-branch", "demo-optical");
    private static final Pattern FINGERPRINT = Pattern.compile("SHA256:[A-Za-z0-9+/]{43}");

    @Test
    void theDemoFeedsTocsinKeepsItsHostKeysAndLeavesNothingBehind() {
        try (Karaf karaf = Karaf.unpack().start()) {
            karaf.shell("feature:install tocsin-simulator");
            DEVICES.forEach(device -> karaf.awaitDevice(device, "subscribed"));
            karaf.awaitOutput("tocsin:replay --format xml", "urn:tocsin:simulator");
            karaf.awaitOutput("tocsin:replay --format xml telemetry/demo-core", "in-octets");
            karaf.awaitOutput("tocsin:replay --format xml telemetry/demo-branch", "datastore-contents-xml");
            karaf.awaitOutput("tocsin:replay --format xml telemetry/demo-edge", "fan-rpm");
            karaf.awaitOutput("tocsin:alarms --all", "demo-");
            karaf.awaitOutput("tocsin:replay --format json telemetry/demo-edge", "\"modelled\":true");
            List<String> hostKeys = hostKeys(karaf);

            karaf.shell("bundle:stop io.tocsin.simulator");
            Wait.that("the demo's devices and threads are gone")
                    .until(() -> karaf.records("tocsin:devices").isEmpty()
                            && karaf.threads().stream().noneMatch(name -> name.startsWith("tocsin-simulator")));

            karaf.shell("bundle:start io.tocsin.simulator");
            DEVICES.forEach(device -> karaf.awaitDevice(device, "subscribed"));
            assertThat(hostKeys(karaf)).hasSize(4).isEqualTo(hostKeys);
        }
    }

    private static List<String> hostKeys(Karaf karaf) {
        return DEVICES.stream()
                .map(device -> karaf.shell("tocsin:device-test " + device))
                .flatMap(output -> FINGERPRINT.matcher(output).results().limit(1))
                .map(match -> match.group())
                .toList();
    }
}
