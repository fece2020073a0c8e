package io.tocsin.shell;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.internal.status.DeviceStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FleetListingTest extends ShellTestBase {
    @BeforeEach
    void addDevices() {
        for (int n = 1; n <= 4; n++) {
            ReportingDevice edge = new ReportingDevice(shell, "edge-" + n);
            edge.address = "192.0.2." + n + ":830";
            edge.labels = Map.of("site", n < 3 ? "Köln" : "Bonn", "rack", "r" + n);
            edge.fail(DeviceStatus.State.FAILED, "cannot connect to " + edge.address + ": no route to 192.0.2." + n);
        }
        new ReportingDevice(shell, "core").labels = Map.of("site", "Bonn");
        new ReportingDevice(shell, "a-typo").fail(DeviceStatus.State.INVALID, "io.tocsin.device-a-typo.cfg: no host");
        shell.report("io.tocsin.device-a-typo.cfg", "no host");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            edge-*                                | edge-1 edge-2 edge-3 edge-4
            core                                  | core
            --state SUBSCRIBED --state invalid    | a-typo core
            --label Site=Bonn                     | core edge-3 edge-4
            --label site=Bonn --label rack        | edge-3 edge-4
            --label rack=r1 --label rack=r4       | edge-1 edge-4
            --label site=K* --state failed edge-2 | edge-2
            """)
    void narrowsByNameStateAndLabel(String options, String names) {
        assertThat(shell.lines("devices --format json " + options).stream().map(line -> line.split("\"", -1)[3]))
                .containsExactly(names.split(" ", -1));
    }

    @Test
    void aNarrowedTableSaysNothingOfTheOtherDevices() throws IOException {
        Files.writeString(shell.home.resolve("etc/io.tocsin.device-edge-1.cfg"), "");
        assertThat(shell.lines("devices core")).hasSize(2);
        assertThat(shell.run("devices other")).isEqualTo("No device matches.\n");
    }

    @Test
    void namesTheCauseOfAMistake() {
        assertThat(shell.run("devices --state down")).startsWith("Error: the state \"down\" is not one of connecting,");
        assertThat(shell.run("devices --label site:Bonn")).contains("is neither KEY=VALUE nor KEY");
    }

    @Test
    void saysAnErrorOnceForAllDevicesThatHaveIt() {
        String group = "4 devices (edge-1, edge-2, edge-3, ...): cannot connect to HOST:PORT: no route to HOST\n";
        assertThat(shell.run("devices")).endsWith("\n\n" + group + "a-typo: io.tocsin.device-a-typo.cfg: no host\n");
        assertThat(shell.run("status")).endsWith(group).containsOnlyOnce("no host");
        assertThat(shell.run("devices edge-2"))
                .endsWith("edge-2: cannot connect to 192.0.2.2:830: no route to 192.0.2.2\n");
    }

    @Test
    void narrowsStreamsByName() {
        shell.registry.catalog().addDevice("core");
        assertThat(shell.run("streams device/*")).contains("device/core").doesNotContain("NETCONF", "telemetry/");
        assertThat(shell.run("streams other")).isEqualTo("No stream matches.\n");
    }
}
