package io.tocsin.simulator;

import static io.tocsin.protocol.Namespaces.SUBSCRIBED_NOTIFICATIONS;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.tocsin.protocol.framing.Frame;
import io.tocsin.protocol.framing.Framing;
import java.io.EOFException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class StreamSubscriptionTest extends SimulatorTestBase {
    private static final String SINCE_NOON = "<startTime>" + NOON + "</startTime>";

    @ParameterizedTest
    @EnumSource(Framing.class)
    void aSubscriberGetsLaterEventsOfItsStream(Framing framing) throws Exception {
        SimulatedDevice device =
                device().framing(framing).streams("NETCONF", "syslog").start();
        TestClient client = open(device);
        device.emit(event(0));

        assertThat(client.create("")).contains("<ok/>");
        device.emitOn("syslog", event(1));
        String sent = device.emit(event(2));

        assertThat(client.framing).isEqualTo(framing);
        assertThat(client.next()).isEqualTo(sent);
        assertThat(device.subscriptions()).isOne();
        assertThat(device.requests()).singleElement().asString().startsWith("<create-subscription");
    }

    @Test
    void replayIsByEventTimeAndEndsWithItsMarker() throws Exception {
        SimulatedDevice device = device().start();
        String first = device.emit(event(1));
        device.emit(event(2), NOON.minusSeconds(1));
        String third = device.emit(event(3));
        TestClient client = open(device);

        client.create(SINCE_NOON);
        String live = device.emit(event(4), NOON.minusSeconds(9));

        assertThat(client.next(2)).containsExactly(first, third);
        assertThat(client.next()).contains("<replayComplete");
        assertThat(client.next()).isEqualTo(live);
    }

    @Test
    void aFullLogAgesOutAndSaysSo() throws Exception {
        SimulatedDevice device = device().replayLog(2).start();
        for (int i = 1; i <= 500; i++) {
            device.stepClock(Duration.ofSeconds(1));
            device.emit(event(i));
        }
        TestClient client = open(device);

        assertThat(client.rpc("<get><filter><netconf><streams/></netconf></filter></get>"))
                .contains("<replayLogCreationTime>" + NOON, "<replayLogAgedTime>" + NOON.plusSeconds(498))
                .doesNotContain("replay-log-aged-time");
        assertThat(client.establish(
                        SUBSCRIBED_NOTIFICATIONS,
                        "<stream>NETCONF</stream><replay-start-time>" + NOON + "</replay-start-time>"))
                .contains(NOON.plusSeconds(498) + "</replay-start-time-revision>");
        assertThat(client.next()).contains(event(499));
        assertThat(client.next()).contains(event(500));
        assertThat(client.next()).contains("<replay-completed");
    }

    @Test
    void aRebootLosesTheLogAndACutDoesNot() throws Exception {
        SimulatedDevice device = device().start();
        TestClient before = open(device);
        device.cut();
        String missed = device.emit(event(1));
        assertThatThrownBy(before::next).isInstanceOf(EOFException.class);
        device.restore();

        TestClient after = open(device);
        after.create(SINCE_NOON);
        assertThat(after.next()).isEqualTo(missed);

        device.stepClock(Duration.ofHours(1));
        device.reboot();
        TestClient rebooted = open(device);
        assertThat(rebooted.rpc("<get/>")).contains("<replayLogCreationTime>" + NOON.plusSeconds(3600));
        rebooted.create(SINCE_NOON);
        assertThat(rebooted.next()).contains("<replayComplete");
    }

    @Test
    void aStopTimeEndsTheSubscription() throws Exception {
        SimulatedDevice device = device().quirks(Quirk.NO_REPLAY_MARKER).start();
        TestClient client = open(device);
        client.create(SINCE_NOON + "<stopTime>" + NOON.plusSeconds(60) + "</stopTime>");

        device.stepClock(Duration.ofMinutes(2));
        device.emit(event(1));

        assertThat(client.next()).contains("<notificationComplete");
        assertThat(client.create("")).contains("<ok/>");
    }

    @Test
    void invalidAndUnsupportedRequestsAreRefused() throws Exception {
        TestClient client = open(device().start());
        assertThat(client.create("<stream>other</stream>")).contains("invalid-value");
        assertThat(client.create("<startTime>2026-01-01T00:00:00Z</startTime>")).contains("in the future");
        assertThat(client.create("<filter type='xpath' select='/['/>")).contains("cannot read the filter");
        assertThat(client.rpc("<commit/>")).contains("operation-not-supported");
        assertThat(client.create("")).contains("<ok/>");
        assertThat(client.create("")).contains("operation-failed");

        TestClient limited = open(device().replayLog(0)
                .speaks(DeviceDialect.RFC_5277)
                .quirks(Quirk.REFUSES_FILTERS, Quirk.EMPTY_DISCOVERY)
                .start());
        assertThat(limited.rpc("<get/>")).contains("<data/>");
        assertThat(limited.create(SINCE_NOON)).contains("replay is not supported");
        assertThat(limited.create("<filter/>")).contains("filters are not supported");
        assertThat(limited.establish(SUBSCRIBED_NOTIFICATIONS, "")).contains("operation-not-supported");
    }

    @Test
    void filtersOfBothKindsAreApplied() throws Exception {
        SimulatedDevice device = device().start();
        TestClient subtree = open(device);
        subtree.create("<filter><event xmlns='urn:example'><id>2</id></event></filter>");
        TestClient xpath = open(device);
        xpath.create("<filter type='xpath' select=\"/e:event[child::e:id != 'a:b'][e:id > 2]\"/>");

        List<String> sent = List.of(device.emit(event(1)), device.emit(event(2)), device.emit(event(3)));

        assertThat(subtree.next()).isEqualTo(sent.get(1));
        assertThat(xpath.next()).isEqualTo(sent.get(2));
    }

    @Test
    void aSuspendedSubscriptionMissesEvents() throws Exception {
        SimulatedDevice device = device().start();
        TestClient client = open(device);
        client.establish(SUBSCRIBED_NOTIFICATIONS, "<stream>NETCONF</stream>");

        String before = device.emit(event(1));
        device.suspendSubscriptions();
        device.emit(event(2));
        device.resumeSubscriptions();
        String after = device.emit(event(3));
        device.terminateSubscriptions();

        assertThat(client.next()).isEqualTo(before);
        assertThat(client.next()).contains("<subscription-suspended");
        assertThat(client.next()).contains("<subscription-resumed");
        assertThat(client.next()).isEqualTo(after);
        assertThat(client.next()).contains("<subscription-terminated");
        assertThat(device.subscriptions()).isZero();
    }

    @Test
    void rawBytesKeepTheirPlace() throws Exception {
        SimulatedDevice device = device().start();
        TestClient client = open(device);
        client.create("");

        device.emitRaw("<unclosed".getBytes(UTF_8));
        device.sendUnframed("junk".getBytes(UTF_8));

        assertThat(client.next()).isEqualTo("<unclosed");
        assertThat(client.nextFrame()).isInstanceOf(Frame.Broken.class);
    }

    @Test
    void aFloodWaitsForItsSlowestSubscriberAndSkipsNothing() throws Exception {
        SimulatedDevice device = device().replayLog(10).start();
        TestClient client = open(device);
        client.create("");

        CompletableFuture<Void> flood = device.flood(30_000);
        await().atMost(TestClient.TIMEOUT).until(() -> device.alarmsEmitted() > 1000);
        assertThat(flood).isNotDone();

        for (long sequence = 1; sequence <= 30_000; sequence++) {
            assertThat(AlarmGenerator.sequenceOf(client.next())).isEqualTo(sequence);
        }
        assertThat(flood).succeedsWithin(TestClient.TIMEOUT);
    }

    @Test
    void aSubscriberThatFallsTooFarBehindLosesItsSession() throws Exception {
        SimulatedDevice device = device().replayLog(10).start();
        TestClient client = open(device);
        client.create("");

        device.emitAlarms(2 * LiveEventBuffer.MAX_LAG);

        assertThatThrownBy(client::next).isInstanceOf(EOFException.class);
    }

    @Test
    void closeSessionIsAnsweredBeforeTheChannelCloses() throws Exception {
        TestClient client = open(device().start());
        assertThat(client.rpc("<close-session/>")).contains("<ok/>");
        assertThatThrownBy(client::next).isInstanceOf(EOFException.class);
    }
}
