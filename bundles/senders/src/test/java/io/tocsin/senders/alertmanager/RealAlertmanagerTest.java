package io.tocsin.senders.alertmanager;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.senders.PeerProcess;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The output against Debian's Alertmanager, which forgets its alerts when it restarts. */
@Tag("interop")
class RealAlertmanagerTest extends AlertmanagerTestBase {
    private String address;

    @Test
    void alertmanagerFollowsTheTableThroughRestartsOfBoth() throws Exception {
        address = "127.0.0.1:" + freePort();
        PeerProcess first = startAlertmanager();
        deviceLabels.put("edge", Map.of("rack-row", "r", "5g", "g", "severity", "s"));
        start("http://" + address, "resend", "1s");
        change("eth0", "major");
        change("eth1", "minor");
        change("eth0", "critical");
        awaitAlerts("g s r eth0 critical", "g s r eth1 minor");

        first.stop();
        change("eth1", "cleared");
        change("eth2", "warning");
        awaitProblem("refuses the connection");
        startAlertmanager();
        awaitAlerts("g s r eth0 critical", "g s r eth2 warning");

        restartNode();
        deviceLabels.clear();
        change("eth0", "cleared");
        start("http://" + address, "resend", "1s");
        awaitAlerts("eth2 warning");
        change("eth2", "cleared");
        change("eth2", "warning");
        change("eth3", "minor");
        awaitAlerts("eth2 warning", "eth3 minor");
    }

    private void awaitAlerts(String... expected) {
        eventually().ignoreExceptions().untilAsserted(() -> {
            try (InputStream in =
                    URI.create("http://" + address + "/api/v2/alerts").toURL().openStream()) {
                assertThat(parse(new String(in.readAllBytes(), StandardCharsets.UTF_8)).stream()
                                .map(AlertmanagerTestBase::labelsOf))
                        .containsExactlyInAnyOrder(expected);
            }
        });
    }

    /** The empty cluster address keeps it from listening for peers on every interface. */
    private PeerProcess startAlertmanager() throws IOException {
        Path config = Files.writeString(
                folder.resolve("alertmanager.yml"), "route: {receiver: nobody}\nreceivers: [{name: nobody}]\n");
        return closeLater(new PeerProcess(
                folder.resolve("alertmanager.log"),
                "prometheus-alertmanager",
                "--config.file=" + config,
                "--storage.path=" + folder.resolve("alertmanager"),
                "--web.listen-address=" + address,
                "--cluster.listen-address="));
    }
}
