package io.tocsin.simulator;

import static io.tocsin.protocol.Namespaces.SUBSCRIBED_NOTIFICATIONS;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.protocol.Rfc3339;
import io.tocsin.protocol.xml.Xml;
import java.time.ZoneId;
import org.junit.jupiter.api.Test;
import org.w3c.dom.Element;

/** Tests the quirks that change how a notification is written. */
class NotificationFormatTest extends SimulatorTestBase {
    private static final String SINCE_NOON = "<startTime>" + NOON + "</startTime>";

    @Test
    void zonelessTimesAreLocalTimes() throws Exception {
        SimulatedDevice device = device().quirks(Quirk.ZONELESS_TIMES)
                .timeZone(ZoneId.of("Asia/Tokyo"))
                .start();
        device.emit(event(1));
        TestClient client = open(device);
        client.create(SINCE_NOON);

        String time = "<eventTime>2025-03-01T21:00:00</eventTime>";
        assertThat(client.next()).endsWith(time + event(1) + "</notification>");
        assertThat(client.next()).contains(time + "<replayComplete");
    }

    @Test
    void unreadableTimesStayTheSameInAReplay() throws Exception {
        SimulatedDevice device = device().quirks(Quirk.UNREADABLE_TIMES).start();
        TestClient live = open(device);
        live.create("");
        device.emitAlarms(1);
        TestClient replay = open(device);
        replay.create(SINCE_NOON);

        String alarm = live.next();
        assertThat(Rfc3339.parse(Xml.text(Xml.parse(alarm), "eventTime").orElseThrow()))
                .isEmpty();
        assertThat(replay.next()).isEqualTo(alarm);
    }

    @Test
    void eachSubscriptionNumbersItsOwnNotifications() throws Exception {
        SimulatedDevice device = device().quirks(Quirk.SEQUENCE_HEADER).start();
        device.emit(event(1));
        TestClient live = open(device);
        live.create("");
        device.emit(event(2));
        TestClient replay = open(device);
        replay.create(SINCE_NOON);

        String first = live.next();
        assertThat(Xml.children(Xml.parse(first)))
                .extracting(Element::getLocalName)
                .containsExactly("eventTime", "sysName", "sequenceNumber", "event");
        assertThat(first).contains(">1</sequenceNumber>" + event(2));
        assertThat(replay.next()).contains(">1</sequenceNumber>" + event(1));
        assertThat(replay.next()).contains(">2</sequenceNumber>" + event(2));
        assertThat(replay.next()).contains(">3</sequenceNumber><replayComplete");
    }

    @Test
    void theEnvelopeWrapsEverythingButRawMessages() throws Exception {
        SimulatedDevice device =
                device().quirks(Quirk.ENVELOPE, Quirk.ZONELESS_TIMES).start();
        TestClient client = open(device);
        client.establish(SUBSCRIBED_NOTIFICATIONS, "<stream>NETCONF</stream>");
        TestClient push = open(device);
        push.establish(SUBSCRIBED_NOTIFICATIONS, "<yp:datastore>ds:operational</yp:datastore><yp:on-change/>");

        device.emit(event(1));
        device.emitRaw("<raw/>".getBytes(UTF_8));
        device.terminateSubscriptions();

        assertThat(client.next())
                .isEqualTo("<envelope xmlns=\"urn:ietf:params:xml:ns:yang:ietf-yp-notification\">"
                        + "<event-time>2025-03-01T12:00:00</event-time><hostname>simulated</hostname>"
                        + "<sequence-number>1</sequence-number><contents>" + event(1) + "</contents></envelope>");
        assertThat(client.next()).isEqualTo("<raw/>");
        assertThat(client.next()).contains(">2</sequence-number><contents><subscription-terminated");
        assertThat(push.next()).contains(">1</sequence-number><contents><push-update");
    }
}
