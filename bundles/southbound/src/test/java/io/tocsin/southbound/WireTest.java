package io.tocsin.southbound;

import static io.tocsin.southbound.CollectorFixture.event;
import static io.tocsin.southbound.ScriptedDevice.END;
import static io.tocsin.southbound.ScriptedDevice.error;
import static io.tocsin.southbound.ScriptedDevice.hello;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.rpc.Hello;
import io.tocsin.southbound.ScriptedDevice.DeviceSession;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import javax.xml.namespace.QName;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Tests what devices put on the wire, byte for byte. */
class WireTest extends ScriptedDeviceTestBase {
    private static final Instant TIME = Instant.parse("2030-03-04T05:06:07Z");

    @BeforeEach
    void configureDevice() {
        configure();
    }

    @Test
    void notificationsMayOvertakeRepliesAndMentionErrors() throws Exception {
        DeviceSession session = device.acceptWithHello();
        session.request();
        session.send(ping(1));
        session.reply("<data/>");
        session.subscription();
        session.send(notification(TIME, "<rpc-error xmlns='urn:x'><n>2</n>&lt;rpc-reply&gt;</rpc-error>"));
        session.reply("<ok/>");

        fixture.awaitState(NAME, DeviceStatus.State.SUBSCRIBED);
        assertThat(fixture.awaitEventsThrough(NAME, 2)).containsExactly("1", "2");
    }

    @Test
    void aMessageMayBeSplitAtEveryByteAndShareAPacketWithOthers() throws Exception {
        DeviceSession session = device.acceptWithHello().subscribed();
        String text = notification(TIME, "<t xmlns='urn:x'>Zürich 大阪 🛎</t>");
        byte[] framed = (text + END).getBytes(UTF_8);
        for (int split = 1; split < framed.length; split++) {
            session.write(Arrays.copyOf(framed, split));
            session.write(Arrays.copyOfRange(framed, split, framed.length));
        }
        session.write(text + END + text + END + text);
        session.write(END);

        assertThat(fixture.awaitStored(NAME, framed.length + 2))
                .extracting(LoggedEvent::xml)
                .containsOnly(text);
    }

    @Test
    void chunksMayFollowHelloAtOnceSplitCharactersAndHaveStrayLineFeeds() throws Exception {
        DeviceSession session = device.accept();
        session.write(hello(Hello.BASE_1_1) + END + chunked(ping(1)) + "\n\n" + chunked(ping(2)) + "\r\n");
        String text = notification(TIME, "<t xmlns='urn:x'><n>3</n>🛎</t>");
        for (byte octet : text.getBytes(UTF_8)) {
            session.write(new byte[] {'\n', '#', '1', '\n', octet});
        }
        session.write("\n##\n");

        assertThat(fixture.awaitEventsThrough(NAME, 3)).containsExactly("1", "2", "3");
        assertThat(fixture.stored(NAME).get(2).xml()).isEqualTo(text);
    }

    @Test
    void brokenFramingEndsTheSessionAndAnotherFollows() throws Exception {
        device.accept().write(hello(Hello.BASE_1_1) + END + "\n#x\n");
        fixture.awaitError(NAME, "broken framing");

        device.acceptWithHello().subscribed().send(ping(1));
        assertThat(fixture.awaitEventsThrough(NAME, 1)).containsExactly("1");
    }

    @Test
    void commentsPrefixesAndMissingNamespacesAreAccepted() throws Exception {
        DeviceSession session = device.accept();
        session.send("<!-- booting -->\n<!-- class operator -->\n<nc:hello xmlns:nc='" + Namespaces.BASE
                + "'><nc:capabilities><nc:capability>\n " + Hello.BASE_1_0
                + "\n</nc:capability></nc:capabilities></nc:hello>");
        session.subscription();
        session.send("<rpc-reply><ok/></rpc-reply>");
        session.send(notification(TIME, "<syslog-event><n>1</n></syslog-event>"));

        fixture.awaitState(NAME, DeviceStatus.State.SUBSCRIBED);
        assertThat(fixture.awaitStored(NAME, 1).get(0).type().getLocalPart()).isEqualTo("syslog-event");
    }

    @Test
    void theEnvelopeMayHaveItsTimeLastAndMoreThanOnePayload() throws Exception {
        String text = "<notification xmlns='" + Namespaces.NOTIFICATION + "'>" + event(1) + "<extra xmlns='urn:x'/>"
                + "<eventTime>" + TIME + "</eventTime><sequence-id>8</sequence-id></notification>";
        device.acceptWithHello().subscribed().send(text);

        LoggedEvent stored = fixture.awaitStored(NAME, 1).get(0);
        assertThat(stored.xml()).isEqualTo(text);
        assertThat(stored.eventTime()).isEqualTo(TIME);
        assertThat(stored.type()).isEqualTo(new QName(CollectorFixture.NAMESPACE, "ping"));
    }

    @Test
    void timesAreReadAsSpeltAndTheOrderIsThatOfArrival() throws Exception {
        DeviceSession session = device.acceptWithHello().subscribed();
        for (String time : List.of(
                "2030-03-04T05:06:07.25Z",
                "2030-03-04T06:06:07.123456789+01:00",
                "2016-12-31T23:59:60Z",
                "1970-01-01T00:00:09Z",
                "2030-03-04t00:06:07-0500")) {
            session.send(notification(time, event(1)));
        }

        List<Instant> times = fixture.awaitStored(NAME, 5).stream()
                .map(LoggedEvent::eventTime)
                .toList();
        assertThat(times.get(2))
                .isBetween(Instant.parse("2016-12-31T23:59:59Z"), Instant.parse("2017-01-01T00:00:00Z"));
        assertThat(times)
                .containsExactly(
                        TIME.plusMillis(250),
                        TIME.plusNanos(123_456_789),
                        times.get(2),
                        Instant.ofEpochSecond(9),
                        TIME);
    }

    @Test
    void aBadMessageCostsOnlyItselfAndABadCharacterNotEvenThat() throws Exception {
        DeviceSession session = device.acceptWithHello().subscribed();
        session.send(notification(TIME, "<a><b></a>"));
        session.send("<!DOCTYPE notification>" + ping(7));
        session.send("<greeting/>");
        session.send(notification(TIME, "<t xmlns='urn:x'><n>1</n><text>be\u0007ll</text></t>"));

        assertThat(fixture.awaitEventsThrough(NAME, 1))
                .containsExactly("message-rejected", "message-rejected", "message-rejected", "1");
        assertThat(fixture.stored(NAME).get(3).value("text")).contains("be\uFFFDll");
        assertThat(fixture.status(NAME).counters())
                .extracting("rejected", "repaired", "reconnects")
                .containsExactly(3L, 1L, 0L);
    }

    @Test
    void everyEncodingIsStoredAsBareUtf8() throws Exception {
        DeviceSession session = device.acceptWithHello().subscribed();
        String text = notification(TIME, "<t xmlns='urn:x'>Málaga</t>");
        Map<String, String> starts = Map.of(
                "UTF-8", "\uFEFF<?xml version='1.0' standalone='yes'?>\r\n",
                "UTF-16LE", "\uFEFF",
                "UTF-16BE", "<?xml version='1.0' encoding='UTF-16'?>",
                "ISO-8859-1", "<?xml version='1.0' encoding='ISO-8859-1'?>",
                "windows-1252", "<?xml version=\"1.1\" encoding=\"windows-1252\"?>");
        for (Map.Entry<String, String> start : starts.entrySet()) {
            session.write((start.getValue() + text).getBytes(start.getKey()));
            session.write(END);
        }

        assertThat(fixture.awaitStored(NAME, starts.size()))
                .extracting(LoggedEvent::xml)
                .containsOnly(text);
    }

    @Test
    void aDeviceOfTheDraftsIsDiscoveredSubscribedToAndRewrapped() throws Exception {
        DeviceSession session = device.acceptWithHello();
        String request = session.request();
        for (; !request.contains("<eventStreams"); request = session.request()) {
            session.reply(error("unknown-element"));
        }
        session.reply("<data><eventStreams><stream><name>NETCONF</name></stream></eventStreams></data>");
        while (!session.request().contains("<create-subscription xmlns=\"" + Namespaces.DRAFT_NOTIFICATION)) {
            session.reply(error("unknown-namespace"));
        }
        session.reply("<ok/>");
        session.send("<notification xmlns='" + Namespaces.DRAFT_NOTIFICATION + "'><data>" + event(1)
                + "</data></notification>");

        LoggedEvent stored = fixture.awaitStored(NAME, 1).get(0);
        assertThat(stored.type()).isEqualTo(new QName(CollectorFixture.NAMESPACE, "ping"));
        assertThat(stored.eventTime()).isEqualTo(stored.receivedTime());
        assertThat(stored.xml())
                .contains(Namespaces.NOTIFICATION, "<eventTime ")
                .doesNotContain("<data");
    }

    @Test
    void anOperationThatHelloListsAndTheDeviceLacksIsFallenBackFrom() throws Exception {
        DeviceSession session = device.accept();
        session.send(
                hello(Hello.BASE_1_0, Namespaces.SUBSCRIBED_NOTIFICATIONS + "?module=ietf-subscribed-notifications"));
        assertThat(session.subscription()).contains("establish-subscription");
        session.reply(error("operation-not-supported"));
        assertThat(session.request()).contains("create-subscription");
        session.reply("<ok/>");

        fixture.awaitState(NAME, DeviceStatus.State.SUBSCRIBED);
        assertThat(fixture.status(NAME).feeds().get(0).dialect()).isEqualTo("rfc5277");
    }

    @Test
    void rfc8639IsFoundThoughHelloHidesItAndATerminationMayOvertakeItsReply() throws Exception {
        DeviceSession session = device.acceptWithHello();
        assertThat(session.subscription()).contains("create-subscription");
        session.reply(error("operation-not-supported"));
        assertThat(session.request()).contains("establish-subscription");
        session.send(notification(
                TIME,
                "<subscription-terminated xmlns='" + Namespaces.SUBSCRIBED_NOTIFICATIONS
                        + "'><id>5</id><reason>stream-unavailable</reason></subscription-terminated>"));
        session.reply("<id>5</id>");

        assertThat(fixture.awaitError(NAME, "terminated")).contains("stream-unavailable");
        assertThat(fixture.stored(NAME)).isEmpty();
    }

    @Test
    void aMarkerThatComesEarlyOftenAndInTheWrongNamespaceRepeatsNothing() throws Exception {
        Instant now = Instant.now();
        String marker = notification(now.plusSeconds(600), "<replayComplete/>");
        List<String> log =
                IntStream.range(0, 4).mapToObj(n -> notification(now, event(n))).toList();
        DeviceSession first = device.acceptWithHello().subscribed();
        first.send(log.get(0));
        first.send(log.get(1));
        first.send(notification(now, "<notificationComplete/>"));

        DeviceSession second = device.acceptWithHello();
        assertThat(second.subscription()).containsPattern("<startTime>[^<]+Z</startTime>");
        second.reply("<ok/>");
        for (String event : log) {
            second.send(marker + END + event);
        }

        assertThat(fixture.awaitEventsThrough(NAME, 3)).containsExactly("0", "1", "2", "3");
        assertThat(fixture.status(NAME).counters().repeats()).isEqualTo(2);
    }

    @Test
    void whatIsNoHelloIsQuotedWithoutItsEscapes() throws Exception {
        DeviceSession session = device.accept();
        session.send("login:\u001b[2J\n");
        session.closeChannel();
        assertThat(fixture.awaitError(NAME, "the device said")).contains("login:\\u001b[2J");
    }

    private static String ping(int number) {
        return notification(TIME, event(number));
    }

    private static String chunked(String ascii) {
        return ScriptedDevice.chunked(ascii, 0);
    }
}
