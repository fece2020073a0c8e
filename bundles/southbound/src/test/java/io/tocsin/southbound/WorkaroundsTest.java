package io.tocsin.southbound;

import static io.tocsin.southbound.ScriptedDevice.END;
import static io.tocsin.southbound.ScriptedDevice.chunked;
import static io.tocsin.southbound.ScriptedDevice.error;
import static io.tocsin.southbound.ScriptedDevice.hello;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.status.DeviceTestStep;
import io.tocsin.protocol.rpc.Hello;
import io.tocsin.southbound.ScriptedDevice.Talk;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Devices that only work when they are spoken to in a particular way, or that damage their own messages. */
class WorkaroundsTest extends WithScriptedDevice {
    private static final Instant TIME = Instant.parse("2030-03-04T05:06:07Z");

    @ParameterizedTest
    @ValueSource(strings = {"Last login: today\r\n", "Mail <noc@example> & say <hello> \u0007\n", "\0\0", "motd" + END})
    void textAheadOfTheHelloIsSkipped(String banner) throws Exception {
        configure();
        Talk talk = device.accept();
        talk.say(banner + "<?xml version='1.0'?>" + hello(Hello.BASE_1_0));
        talk.subscribed().say(ping(1));
        assertThat(rig.through(NAME, 1)).containsExactly("1");
    }

    @Test
    void controlBytesAndCommentsBetweenMessagesCostNothing() throws Exception {
        configure();
        Talk talk = device.greet().subscribed();
        talk.say("\0" + ping(1) + "\0");
        talk.say("\0");
        talk.say("<!-- still here -->");
        talk.say("\n\0\0\u001a<?xml version='1.0'?>" + ping(2));
        assertThat(rig.through(NAME, 2)).containsExactly("1", "2");
    }

    @Test
    void controlBytesMayStandBetweenAndInsideChunkedMessages() throws Exception {
        configure();
        device.accept().subscribedChunked().write(chunked(ping(1), 0) + "\0" + chunked("\0" + ping(2), 0));
        assertThat(rig.through(NAME, 2)).containsExactly("1", "2");
    }

    @Test
    void theXmlDeclarationIsTriedAfterAHangUpAndThenKept() throws Exception {
        configure();
        Talk first = device.accept();
        assertThat(first.awaitSent(END)).startsWith("<hello");
        first.closeChannel();
        for (int session = 0; session < 2; session++) {
            Talk talk = device.greet();
            assertThat(talk.awaitSent("</rpc>")).startsWith("<?xml").contains(END + "<?xml");
            talk.subscribed().say(ping(session));
            rig.through(NAME, session);
            talk.closeConnection();
        }
    }

    @Test
    void aDeviceThatListsBase11AndNeverChunksIsOfferedOnlyBase10() throws Exception {
        configure();
        while (true) {
            Talk talk = device.accept();
            boolean chunksOffered = talk.awaitSent(END).contains(Hello.BASE_1_1);
            talk.say(hello(Hello.BASE_1_0, Hello.BASE_1_1));
            if (!chunksOffered) {
                talk.subscribed().say(ping(1));
                break;
            }
            talk.request();
            talk.reply(error("malformed-message"));
        }
        assertThat(rig.through(NAME, 1)).containsExactly("1");
    }

    @Test
    void aConfiguredFormatIsUsedAtOnceAndNeverChanged() throws Exception {
        configure("framing", "end-of-message", "xml.declaration", "true");
        for (int session = 0; session < 4; session++) {
            Talk talk = device.accept();
            talk.say(hello(Hello.BASE_1_0, Hello.BASE_1_1));
            assertThat(talk.awaitSent("</rpc>" + END)).startsWith("<?xml").doesNotContain(Hello.BASE_1_1);
            talk.closeChannel();
        }
    }

    @Test
    void chunkedFramingNeedsADeviceThatListsIt() throws Exception {
        configure("framing", "chunked");
        device.greet();
        assertThat(rig.awaitError(NAME, "framing is chunked")).contains("base:1.1");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void discoveryThatKeepsEndingTheSessionIsLeftOutButNotAfterOneOutage(boolean wholeConnection) throws Exception {
        configure();
        int discoveries = 0;
        Talk talk = device.greet();
        for (; talk.request().contains("<get>"); talk = device.greet()) {
            assertThat(++discoveries).isLessThan(5);
            (wholeConnection ? (Runnable) talk::closeConnection : (Runnable) talk::closeChannel).run();
        }
        talk.reply("<ok/>");
        rig.awaitState(NAME, DeviceStatus.State.SUBSCRIBED);
        assertThat(discoveries).isGreaterThan(1);
    }

    @Test
    void aCommandMayStandInForTheSubsystem() throws Exception {
        device.serveOnlyCommand("start netconf --raw");
        List<DeviceTestStep> steps = new ArrayList<>();
        configure("streams", "").test(steps::add);
        assertThat(steps.get(steps.size() - 1).advice()).contains("set command");
        configure("command", "start shell");
        rig.awaitError(NAME, "refused the command \"start shell\"");
        configure("command", "start netconf --raw");
        device.greet().subscribed().say(ping(1));
        assertThat(rig.through(NAME, 1)).containsExactly("1");
    }

    /** The shortfalls end inside the marker, at its end, in the next message, at its end, and far beyond all data. */
    @ParameterizedTest
    @ValueSource(ints = {2, 3, 4, 30, -1, 100_000})
    void aShortChunkEndsTheSessionAndTheReplayBringsEverything(int shortfall) throws Exception {
        configure();
        int missing = shortfall > 0 ? shortfall : chunked(ping(3), 0).length();
        String rest = chunked(ping(3), 0) + chunked(ping(4), 0);
        Talk first = device.accept().subscribedChunked();
        first.write(chunked(ping(1), 0) + chunked(ping(2), missing) + rest);
        rig.awaitError(NAME, "broken framing");
        device.accept().subscribedChunked().write(chunked(ping(1), 0) + chunked(ping(2), 0) + rest);
        assertThat(rig.through(NAME, 4)).containsExactly("1", "2", "3", "4");
    }

    @Test
    void aChunkThatIsShortInEveryReplayDoesNotBlockTheEventsAfterIt() throws Exception {
        configure();
        for (int session = 0; session < 3; session++) {
            device.accept().subscribedChunked().write(chunked(ping(1), 0) + chunked(ping(2), 9) + chunked(ping(3), 0));
        }
        assertThat(rig.through(NAME, 3)).containsExactly("1", "2", "3");
    }

    @Test
    void textThatLooksLikeAnEndMarkerIsOnlyText() throws Exception {
        configure();
        Talk talk = device.accept().subscribedChunked();
        String message = chunked(notification(TIME, "<t xmlns='urn:x'>\n##\n<n>1</n></t>"), 0);
        talk.write(message.substring(0, message.indexOf("<n>")));
        talk.write(message.substring(message.indexOf("<n>")));
        assertThat(rig.through(NAME, 1)).containsExactly("1");
    }

    @Test
    void moduleNamesInAPushFilterAreDeclaredAndAnUnknownPrefixIsPointedOut() throws Exception {
        configure("streams", "", "dialect", "rfc8639");
        rig.collector()
                .add(Rig.pushSettings("p", Map.of("device", NAME, "xpath", "/ietf-system:a[b='c:d']/fans:e/x:f")));
        Talk talk = device.accept();
        talk.say(hello(Hello.BASE_1_0, "urn:example:fans?revision=2030-01-01&amp;module=fans"));
        assertThat(talk.request())
                .contains(
                        "xmlns:ietf-system=\"urn:ietf:params:xml:ns:yang:ietf-system\"",
                        "xmlns:fans=\"urn:example:fans\"");
        talk.reply(error("invalid-value"));
        assertThat(rig.awaitError(NAME, "refused")).endsWith("set namespace.x");
    }

    private static String ping(int number) {
        return notification(TIME.plusSeconds(number), Rig.event(number));
    }
}
