package io.tocsin.itests;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.harness.Karaf;
import io.tocsin.harness.SharedKaraf;
import io.tocsin.harness.Wait;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("interop")
class NetconfdIT {
    private static final String NAME = "netconfd";
    private static final String PID = "io.tocsin.device-" + NAME;
    private static final Pattern SESSION_START =
            Pattern.compile("<netconf-session-start.*?<session-id>(\\d+)<", Pattern.DOTALL);

    private final Karaf karaf = SharedKaraf.get();

    @Test
    void aRealDeviceIsCollectedResumedAndSeenToRestart(@TempDir Path folder) throws Exception {
        Netconfd device = new Netconfd(folder);
        try {
            device.start();
            // Fetching modules takes a session, which would upset the count below.
            karaf.configure(PID, Map.of("schemas", "false"));
            karaf.addDevice(NAME, device.configuration());
            visit();
            awaitStartOf(2);

            karaf.configure(PID, Map.of("streams", ""));
            karaf.awaitDevice(NAME, "waiting");
            visit();
            visit();
            karaf.addDevice(NAME, Map.of("streams", "NETCONF"));

            // Whether its own first session counts depends on the second in which that began.
            assertThat(awaitStartOf(5).stream().filter(id -> id > 1)).containsExactly(2, 3, 4, 5);
            assertThat(replay()).doesNotContain("events-missed", "replayComplete");

            device.close();
            karaf.awaitDevice(NAME, "failed");
            device.start();
            karaf.awaitOutput("tocsin:replay --format xml device/" + NAME, "started its replay log anew");
            assertThat(karaf.log().lines()).noneMatch(line -> line.matches(".*tocsin-device.*@openssh.com.*"));

            karaf.addDevice(NAME, Map.of("schemas", "true"));
            Wait.that("the device's own text of its events' module is in use")
                    .until(() -> karaf.records("tocsin:schemas " + NAME).stream()
                            .anyMatch(row -> row.path("module").asText().equals("ietf-netconf-notifications")
                                    && row.path("origin").asText().equals("device")));
        } finally {
            device.close();
            karaf.unconfigure(PID);
        }
    }

    /** The device has an event for each session. */
    private void visit() {
        assertThat(karaf.shell("tocsin:device-test " + NAME)).contains("ssh-ed25519", "RFC 5277");
    }

    private List<Integer> awaitStartOf(int session) {
        return Wait.that("the start of session " + session + " is stored")
                .until(
                        () -> SESSION_START
                                .matcher(replay())
                                .results()
                                .map(found -> Integer.valueOf(found.group(1)))
                                .toList(),
                        ids -> ids.contains(session));
    }

    private String replay() {
        return karaf.shell("tocsin:replay --format xml device/" + NAME);
    }
}
