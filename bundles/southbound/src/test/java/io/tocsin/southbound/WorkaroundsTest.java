package io.tocsin.southbound;

import static io.tocsin.southbound.ScriptedDevice.END;
import static io.tocsin.southbound.ScriptedDevice.chunked;
import static io.tocsin.southbound.ScriptedDevice.error;
import static io.tocsin.southbound.ScriptedDevice.hello;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.status.DeviceTestStep;
import io.tocsin.protocol.rpc.Hello;
import io.tocsin.southbound.ScriptedDevice.DeviceSession;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Devices that only work when they are spoken to in a particular way, or that damage their own messages. */
class WorkaroundsTest extends ScriptedDeviceTestBase {
    private static final Instant TIME = Instant.parse("2030-03-04T05:06:07Z");

    @ParameterizedTest
    @ValueSource(strings = {"Last login: today\r\n", "Mail <noc@example> & say <hello> \u0007\n", "\0\0", "motd" + END})
    void textAheadOfTheHelloIsSkipped(String banner) throws Exception {
        configure();
        DeviceSession session = device.accept();
        session.send(banner + "<?xml version='1.0'?>" + hello(Hello.BASE_1_0));
        session.subscribed().send(ping(1));
        assertThat(fixture.awaitEventsThrough(NAME, 1)).containsExactly("1");
    }

    @Test
    void controlBytesAndCommentsBetweenMessagesCostNothing() throws Exception {
        configure();
        DeviceSession session = device.acceptWithHello().subscribed();
        session.send("\0" + ping(1) + "\0");
        session.send("\0");
        session.send("<!-- still here -->");
        session.send("\n\0\0\u001a<?xml version='1.0'?>" + ping(2));
        assertThat(fixture.awaitEventsThrough(NAME, 2)).containsExactly("1", "2");
    }

    @Test
    void controlBytesMayStandBetweenAndInsideChunkedMessages() throws Exception {
        configure();
        device.accept().subscribedChunked().write(chunked(ping(1), 0) + "\0" + chunked("\0" + ping(2), 0));
        assertThat(fixture.awaitEventsThrough(NAME, 2)).containsExactly("1", "2");
    }

    @Test
    void theXmlDeclarationIsTriedAfterAHangUpAndThenKept() throws Exception {
        configure();
        DeviceSession first = device.accept();
        assertThat(first.awaitSent(END)).startsWith("<hello");
        first.closeChannel();
        for (int attempt = 0; attempt < 2; attempt++) {
            DeviceSession session = device.acceptWithHello();
            assertThat(session.awaitSent("</rpc>")).startsWith("<?xml").contains(END + "<?xml");
            session.subscribed().send(ping(attempt));
            fixture.awaitEventsThrough(NAME, attempt);
            session.closeConnection();
        }
    }

    @Test
    void aDeviceThatListsBase11AndNeverChunksIsOfferedOnlyBase10() throws Exception {
        configure();
        while (true) {
            DeviceSession session = device.accept();
            boolean chunksOffered = session.awaitSent(END).contains(Hello.BASE_1_1);
            session.send(hello(Hello.BASE_1_0, Hello.BASE_1_1));
            if (!chunksOffered) {
                session.subscribed().send(ping(1));
                break;
            }
            session.request();
            session.reply(error("malformed-message"));
        }
        assertThat(fixture.awaitEventsThrough(NAME, 1)).containsExactly("1");
    }

    @Test
    void aConfiguredFormatIsUsedAtOnceAndNeverChanged() throws Exception {
        configure("framing", "end-of-message", "xml.declaration", "true");
        for (int attempt = 0; attempt < 4; attempt++) {
            DeviceSession session = device.accept();
            session.send(hello(Hello.BASE_1_0, Hello.BASE_1_1));
            assertThat(session.awaitSent("</rpc>" + END)).startsWith("<?xml").doesNotContain(Hello.BASE_1_1);
            session.closeChannel();
        }
    }

    @Test
    void chunkedFramingNeedsADeviceThatListsIt() throws Exception {
        configure("framing", "chunked");
        device.acceptWithHello();
        assertThat(fixture.awaitError(NAME, "framing is chunked")).contains("base:1.1");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void discoveryThatKeepsEndingTheSessionIsLeftOutButNotAfterOneOutage(boolean wholeConnection) throws Exception {
        configure();
        int discoveries = 0;
        DeviceSession session = device.acceptWithHello();
        for (; session.request().contains("<get>"); session = device.acceptWithHello()) {
            assertThat(++discoveries).isLessThan(5);
            (wholeConnection ? (Runnable) session::closeConnection : (Runnable) session::closeChannel).run();
        }
        session.reply("<ok/>");
        fixture.awaitState(NAME, DeviceStatus.State.SUBSCRIBED);
        assertThat(discoveries).isGreaterThan(1);
    }

    @Test
    void aCommandMayStandInForTheSubsystem() throws Exception {
        device.serveOnlyCommand("start netconf --raw");
        List<DeviceTestStep> steps = new ArrayList<>();
        configure("streams", "").test(steps::add);
        assertThat(steps.get(steps.size() - 1).advice()).contains("set command");
        configure("command", "start shell");
        fixture.awaitError(NAME, "refused the command \"start shell\"");
        configure("command", "start netconf --raw");
        device.acceptWithHello().subscribed().send(ping(1));
        assertThat(fixture.awaitEventsThrough(NAME, 1)).containsExactly("1");
    }

    /** The shortfalls end inside the marker, at its end, in the next message, at its end, and far beyond all data. */
    @ParameterizedTest
    @ValueSource(ints = {2, 3, 4, 30, -1, 100_000})
    void aShortChunkEndsTheSessionAndTheReplayBringsEverything(int shortfall) throws Exception {
        configure();
        int missing = shortfall > 0 ? shortfall : chunked(ping(3), 0).length();
        String rest = chunked(ping(3), 0) + chunked(ping(4), 0);
        DeviceSession first = device.accept().subscribedChunked();
        first.write(chunked(ping(1), 0) + chunked(ping(2), missing) + rest);
        fixture.awaitError(NAME, "broken framing");
        device.accept().subscribedChunked().write(chunked(ping(1), 0) + chunked(ping(2), 0) + rest);
        assertThat(fixture.awaitEventsThrough(NAME, 4)).containsExactly("1", "2", "3", "4");
    }

    @Test
    void aChunkThatIsShortInEveryReplayDoesNotBlockTheEventsAfterIt() throws Exception {
        configure();
        for (int attempt = 0; attempt < 3; attempt++) {
            device.accept().subscribedChunked().write(chunked(ping(1), 0) + chunked(ping(2), 9) + chunked(ping(3), 0));
        }
        assertThat(fixture.awaitEventsThrough(NAME, 3)).containsExactly("1", "2", "3");
    }

    @Test
    void textThatLooksLikeAnEndMarkerIsOnlyText() throws Exception {
        configure();
        DeviceSession session = device.accept().subscribedChunked();
        String message = chunked(notification(TIME, "<t xmlns='urn:x'>\n##\n<n>1</n></t>"), 0);
        session.write(message.substring(0, message.indexOf("<n>")));
        session.write(message.substring(message.indexOf("<n>")));
        assertThat(fixture.awaitEventsThrough(NAME, 1)).containsExactly("1");
    }

    @Test
    void moduleNamesInAPushFilterAreDeclaredAndAnUnknownPrefixIsPointedOut() throws Exception {
        configure("streams", "", "dialect", "rfc8639");
        fixture.collector()
                .add(CollectorFixture.pushSettings(
                        "p", Map.of("device", NAME, "xpath", "/ietf-system:a[b='c:d']/fans:e/x:f")));
        DeviceSession session = device.accept();
        session.send(hello(Hello.BASE_1_0, "urn:example:fans?revision=2030-01-01&amp;module=fans"));
        assertThat(session.request())
                .contains(
                        "xmlns:ietf-system=\"urn:ietf:params:xml:ns:yang:ietf-system\"",
                        "xmlns:fans=\"urn:example:fans\"");
        session.reply(error("invalid-value"));
        assertThat(fixture.awaitError(NAME, "refused")).endsWith("set namespace.x");
    }

    private static String ping(int number) {
        return notification(TIME.plusSeconds(number), CollectorFixture.event(number));
    }
}
