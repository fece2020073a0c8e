package io.tocsin.itests;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.harness.BuildOutputs;
import io.tocsin.harness.Karaf;
import io.tocsin.harness.NetconfClient;
import io.tocsin.harness.Wait;
import io.tocsin.simulator.AlarmGenerator;
import io.tocsin.simulator.SimulatedDevice;
import io.tocsin.simulator.Simulator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Any bundle may stop and start at any time. */
class BundleRestartIT {
    private final Simulator simulator = new Simulator();
    private final ScheduledExecutorService traffic = Executors.newSingleThreadScheduledExecutor();
    private final Karaf karaf = Karaf.unpack();
    private SimulatedDevice device;

    @AfterEach
    void stop() {
        traffic.shutdownNow();
        karaf.close();
        simulator.close();
    }

    @Test
    void deliveryResumesAfterEachAndNothingIsLostRepeatedOrLeftBehind() throws Exception {
        device = simulator.device().start();
        karaf.deploy(BuildOutputs.jar("itests/example-consumer"))
                .configure("io.tocsin.device-r1", Map.of("reconnect.max", "1s"))
                .configure("io.tocsin.device-r1", device.configuration())
                .start()
                .awaitDevice("r1", "subscribed");
        traffic.scheduleWithFixedDelay(() -> device.emitAlarms(1), 0, 20, MILLISECONDS);
        List<String> bundles = bundles();
        assertThat(bundles).contains("io.tocsin.store", "io.tocsin.southbound", "io.tocsin.example");
        assertThat(Leftovers.threads(karaf)).isNotEmpty();

        for (String bundle : bundles) {
            restart(bundle);
        }
        traffic.shutdown();
        assertThat(traffic.awaitTermination(Wait.TIMEOUT.toMillis(), MILLISECONDS))
                .isTrue();
        awaitDelivery("the-end");

        assertThat(storedAlarms())
                .isEqualTo(LongStream.rangeClosed(1, device.alarmsEmitted())
                        .boxed()
                        .toList());
        assertThat(karaf.shell("bundle:stop " + String.join(" ", bundles))).isBlank();
        Leftovers.awaitNone(karaf, device);
        assertThat(karaf.log().lines()).noneMatch(line -> line.contains("| ERROR |"));
    }

    private void restart(String bundle) {
        try (NetconfClient client = karaf.netconf(Karaf.ADMIN).subscribe("")) {
            client.notification();
            assertThat(karaf.shell("bundle:stop " + bundle)).isBlank();
            device.emitAlarms(20);
            assertThat(karaf.shell("bundle:start " + bundle)).isBlank();
        }
        awaitDelivery(bundle);
    }

    /** From the device through the log to the example bundle, and from there through the log to the shell. */
    private void awaitDelivery(String link) {
        device.emit("<link-down xmlns='urn:example'><if-name>after " + link + "</if-name></link-down>");
        karaf.awaitOutput("tocsin:replay --format json --subtree '<ticket/>' NETCONF", "r1 after " + link + "<");
    }

    private List<String> bundles() {
        return karaf.shell("bundle:list -s --no-format")
                .lines()
                .filter(line -> line.contains("io.tocsin."))
                .map(line -> line.substring(line.indexOf("io.tocsin.")).trim())
                .toList();
    }

    private List<Long> storedAlarms() {
        return karaf.records("tocsin:replay device/r1").stream()
                .map(event -> AlarmGenerator.sequenceOf(event.path("xml").asText()))
                .filter(sequence -> sequence > 0)
                .toList();
    }
}
