package io.tocsin.senders.alertmanager;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.senders.HttpReceiver;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class AlertSenderTest extends AlertmanagerTestBase {
    private HttpReceiver receiver;

    @BeforeEach
    void listen() throws IOException {
        receiver = closeLater(new HttpReceiver());
    }

    @Test
    void changesDuringAnOutageArriveInOrder() throws Exception {
        receiver.status = body -> 503;
        start(receiver.url() + "/");
        awaitProblem("status 503");
        change("eth0", "major");
        change("eth0", "critical");
        change("eth0", "cleared");
        awaitProblem("events are waiting");
        receiver.status = body -> 200;

        eventually()
                .untilAsserted(() -> assertThat(alerts())
                        .containsExactly("+eth0 major", "-eth0 major", "+eth0 critical", "-eth0 critical"));
        assertThat(receiver.posts).allMatch(post -> post.uri().equals("/api/v2/alerts"));
        eventually().until(() -> log.state().all("alertmanager-a").isEmpty());
    }

    @Test
    void aClearWhileTocsinIsDownHasTheOldLabelsThoughTheDeviceIsGone() throws Exception {
        deviceLabels.put("edge", Map.of("site", "bonn"));
        change("eth0", "major");
        start(receiver.url());
        eventually().until(() -> alerts().contains("+eth0 major bonn"));
        restartNode();
        deviceLabels.clear();
        change("eth0", "cleared");
        start(receiver.url());

        eventually().untilAsserted(() -> assertThat(alerts()).containsExactly("+eth0 major bonn", "-eth0 major bonn"));
    }

    @Test
    void theTableMendsWhatNoChangeTellsOf() throws Exception {
        change("eth0", "major");
        change("eth1", "minor");
        start(receiver.url());
        eventually().until(() -> alerts().size() == 2);
        deviceLabels.put("edge", Map.of("site", "bonn"));
        active.remove("eth1");
        clock.skip(Duration.ofSeconds(30));

        eventually()
                .untilAsserted(() -> assertThat(alerts()).contains("-eth0 major", "+eth0 major bonn", "-eth1 minor"));
    }

    @Test
    void aRefusedAlertHoldsUpNoOtherAndOtherSourcesAreLeftOut() throws Exception {
        receiver.status = body -> body.contains("eth1") ? 400 : 200;
        range(0, 3).forEach(n -> change("eth" + n, "major"));
        start(receiver.url(), "sources", "core, ed*");
        awaitProblem("status 400");
        assertThat(alerts()).contains("+eth0 major", "+eth2 major");

        stopOutputs();
        start(receiver.url(), "sources", "core");
        eventually().untilAsserted(() -> assertThat(alerts()).contains("-eth0 major", "-eth2 major"));
    }

    @Test
    void readsFormatOne() throws Exception {
        log.state().put("alertmanager-a", "97", """
                {"format":1,"alerts":[{"id":"a","startsAt":"2020-01-01T00:00:00Z",
                "labels":{"alertname":"link","resource":"eth9","severity":"minor","source":"edge"}}]}""");
        start(receiver.url());

        eventually().untilAsserted(() -> assertThat(alerts()).containsExactly("-eth9 minor"));
        eventually().until(() -> log.state().all("alertmanager-a").isEmpty());
    }

    /** Returns the accepted alerts, with a plus for those that fire and a minus for those that have ended. */
    private List<String> alerts() {
        return receiver.accepted().stream()
                .flatMap(body -> parse(body).stream())
                .map(alert -> (Instant.parse((String) alert.get("endsAt")).isAfter(clock.instant()) ? "+" : "-")
                        + labelsOf(alert))
                .toList();
    }
}
