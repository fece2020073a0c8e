package io.tocsin.itests;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.harness.Karaf;
import io.tocsin.harness.Ports;
import io.tocsin.harness.SharedKaraf;
import io.tocsin.harness.Wait;
import io.tocsin.simulator.AlarmGenerator;
import io.tocsin.simulator.SimulatedDevice;
import io.tocsin.simulator.Simulator;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class CollectorIT {
    private static final int BATCH = 50;

    private final Simulator simulator = new Simulator();

    @AfterEach
    void stopDevices() {
        simulator.close();
    }

    @Test
    void aKillInTheMiddleOfTrafficLosesAndRepeatsNothing() throws IOException {
        SimulatedDevice device = simulator.device().start();
        try (Karaf karaf = Karaf.unpack()
                .configure("io.tocsin.device-r1", device.configuration())
                .start()) {
            karaf.awaitDevice("r1", "subscribed");
            Wait.that("alarms are stored").until(() -> {
                device.emitAlarms(BATCH);
                return !alarms(karaf, "r1").isEmpty();
            });
            device.emitAlarms(100 * BATCH);
            karaf.kill();
            device.emitAlarms(BATCH);
            karaf.start();

            assertWhole(karaf, "r1", device);
        }
    }

    @Test
    void filesSetUpACallHomeAndItsTelemetryInAnyOrder() throws IOException {
        Karaf karaf = SharedKaraf.get();
        SimulatedDevice device = simulator.device().start();
        device.setState("<fans xmlns='urn:example'><rpm>4200</rpm></fans>");
        int port = Ports.free();
        Map<String, String> keys = device.configuration();
        keys.keySet().removeAll(List.of("host", "port"));
        keys.put("callhome", "TRUE");
        try {
            karaf.configure("io.tocsin.push-fans", Map.of("device", "caller", "subtree", "<fans/>"));
            karaf.awaitOutput("tocsin:status", "there is no device \"caller\"");
            karaf.configure("io.tocsin.device-caller", keys).configure("io.tocsin.callhome", Map.of("port", port));
            device.callHome(port);
            karaf.awaitOutput("tocsin:replay --format xml telemetry/caller", "4200");
            karaf.awaitDevice("caller", "subscribed");

            karaf.configure("io.tocsin.device-caller", Map.of("keepalive", "soon"));
            assertThat(karaf.awaitDevice("caller", "invalid").path("error").asText())
                    .contains("keepalive", "soon");
            device.emitAlarms(BATCH);
            karaf.addDevice("caller", Map.of("keepalive", "10s"));
            assertWhole(karaf, "caller", device);
        } finally {
            List.of("push-fans", "device-caller", "callhome").forEach(file -> karaf.unconfigure("io.tocsin." + file));
        }
        Wait.that("the listener is gone").until(() -> !Ports.listening(port));
    }

    private static void assertWhole(Karaf karaf, String name, SimulatedDevice device) {
        long last = device.alarmsEmitted();

        assertThat(Wait.that("the last alarm is stored").until(() -> alarms(karaf, name), all -> all.contains(last)))
                .isEqualTo(LongStream.rangeClosed(1, last).boxed().toList());
    }

    /** The numbers of the stored alarms, with a 0 for each announced gap. */
    private static List<Long> alarms(Karaf karaf, String name) {
        return karaf.records("tocsin:replay device/" + name).stream()
                .filter(event -> !event.path("type").asText().endsWith("device-state"))
                .map(event ->
                        Math.max(0, AlarmGenerator.sequenceOf(event.path("xml").asText())))
                .toList();
    }
}
