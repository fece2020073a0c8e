package io.tocsin.itests;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.harness.Karaf;
import io.tocsin.harness.Ports;
import io.tocsin.harness.Wait;
import io.tocsin.simulator.SimulatedDevice;
import java.util.List;

/** What a Tocsin that has stopped must not leave in its Karaf. */
final class Leftovers {
    private Leftovers() {}

    static void awaitNone(Karaf karaf, SimulatedDevice device) {
        Wait.that("the device is let go").until(() -> device.connections() == 0);
        Wait.that("the NETCONF port closes").until(() -> !Ports.listening(karaf.netconfPort()));
        Wait.that("Tocsin's threads end")
                .untilAsserted(() -> assertThat(threads(karaf)).isEmpty());
    }

    /** Tocsin's own, SSHD's other than the console's, and those of an executor that nobody named. */
    static List<String> threads(Karaf karaf) {
        return karaf.threads().stream()
                .filter(name -> name.matches("(tocsin|sshd|pool)-.*"))
                .filter(name -> !name.contains("port=" + karaf.shellPort()))
                .toList();
    }
}
