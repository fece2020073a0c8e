package io.tocsin.opendaylight;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.harness.BuildOutputs;
import io.tocsin.harness.Karaf;
import io.tocsin.harness.Sockets;
import io.tocsin.harness.Wait;
import io.tocsin.simulator.SimulatedDevice;
import io.tocsin.simulator.Simulator;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The KAR goes into a running OpenDaylight, and collects from the devices that are mounted there. */
class OpenDaylightIT {
    @Test
    void theEventsOfAMountedDeviceArriveWithNoDeviceFile() throws Exception {
        try (Simulator simulator = new Simulator();
                Controller controller = new Controller()) {
            Karaf karaf = controller.karaf;
            controller.start();
            assertThat(Sockets.of(karaf.pid()))
                    .filteredOn(Sockets.Tcp::listening)
                    .allMatch(Sockets.Tcp::loopback);

            int bootLog = karaf.log().length();
            karaf.deploy(BuildOutputs.kar()).awaitTocsin();
            assertThat(karaf.log().substring(bootLog)).as("a stack trace").doesNotContain("\n\tat ");
            assertThat(karaf.log().substring(bootLog))
                    .as("the controller runs on")
                    .doesNotContain("Stopping bundles");

            SimulatedDevice device = simulator.device().start();
            Path password = Files.writeString(karaf.home().resolve("controller-password"), Controller.USER);
            karaf.configure(
                    "io.tocsin.inventory-odl",
                    Map.of(
                            "opendaylight.url",
                            controller.restconfRoot(),
                            "opendaylight.username",
                            Controller.USER,
                            "opendaylight.password.file",
                            password,
                            "refresh",
                            "1s",
                            "username",
                            device.username(),
                            "password",
                            device.password()));
            controller.mount("events", karaf.netconfPort(), "reader", Karaf.PASSWORD);
            controller.mount("edge-1", device.port(), device.username(), device.password());

            assertThat(karaf.awaitDevice("edge-1", "subscribed").path("origin").asText())
                    .contains("inventory odl");
            device.emit("<link-down xmlns='urn:example'/>");
            karaf.awaitOutput("tocsin:replay --format xml device/edge-1", "link-down");
            assertThat(karaf.home().resolve("etc")).isDirectoryNotContaining("glob:**io.tocsin.device-*");
            assertThat(karaf.records("tocsin:devices"))
                    .as("Tocsin's own mount is no device")
                    .hasSize(1);

            Files.writeString(password, "a-wrong-password");
            karaf.awaitOutput("tocsin:status --format json", "answers 401");
            device.emit("<link-up xmlns='urn:example'/>");
            karaf.awaitOutput("tocsin:replay --format xml device/edge-1", "link-up");
            assertThat(karaf.log()).doesNotContain("a-wrong-password");

            Files.writeString(password, Controller.USER);
            controller.unmount("events");
            controller.unmount("edge-1");
            Wait.that("the last device is gone")
                    .until(() -> karaf.device("edge-1").isMissingNode());
            karaf.awaitOutput("tocsin:status", "Problems       none");
        }
    }
}
