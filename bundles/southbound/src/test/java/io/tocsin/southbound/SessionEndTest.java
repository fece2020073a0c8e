package io.tocsin.southbound;

import static io.tocsin.southbound.ScriptedDevice.END;
import static io.tocsin.southbound.ScriptedDevice.error;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.southbound.ScriptedDevice.Talk;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.sshd.common.session.Session;
import org.apache.sshd.common.session.SessionListener;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How sessions end, and which cause the operator is then shown. */
class SessionEndTest extends WithScriptedDevice {
    @ParameterizedTest
    @CsvSource({"false, false", "false, true", "true, false", "true, true"})
    void wordsOnStderrAreTheReason(boolean subscribed, boolean wholeConnection) throws Exception {
        configure();
        Talk talk = subscribed ? device.greet().subscribed() : device.accept();
        talk.writeStderr("licence\u001b ");
        talk.writeStderr("ran out\n");
        (wholeConnection ? (Runnable) talk::closeConnection : (Runnable) talk::closeChannel).run();
        assertThat(rig.awaitError(NAME, "the device said")).endsWith("\"licence\\u001b ran out\"");
    }

    @ParameterizedTest
    @ValueSource(strings = {"<!-- killed by root -->", "<!-- killed by root -->" + END, "\nkilled by root\n"})
    void aCommentOrBareTextIsTheReason(String words) throws Exception {
        configure();
        Talk talk = device.greet().subscribed();
        talk.write(words);
        talk.closeChannel();
        rig.awaitError(NAME, "the device said \"killed by root\"");
        assertThat(rig.stored(NAME)).isEmpty();
    }

    @Test
    void aCommentOutsideChunksIsTheReason() throws Exception {
        configure();
        device.accept().subscribedChunked().write("<!-- killed by root -->\n");
        rig.awaitError(NAME, "the device said \"killed by root\"");
    }

    @ParameterizedTest
    @ValueSource(strings = {"<results>%s</results><ok/>", "<data><a><b>%s</b></a></data>"})
    void aNestedErrorIsARefusal(String reply) throws Exception {
        configure();
        Talk talk = device.greet();
        talk.subscription();
        talk.reply(reply.formatted(error("resource-denied", "no room")));
        rig.awaitError(NAME, "no room");
        assertThat(rig.all(NAME)).noneMatch(event -> event.xml().contains(">subscribed<"));
    }

    @Test
    void anErrorAfterTheAcceptanceEndsTheSubscription() throws Exception {
        configure();
        device.greet().subscribed().reply(error("operation-failed", "daemon is down"));
        rig.awaitError(NAME, "daemon is down");
        assertThat(rig.status(NAME).state()).isEqualTo(DeviceStatus.State.FAILED);
    }

    @Test
    void anErrorInPlaceOfTheHelloIsShown() throws Exception {
        configure();
        device.accept().say(error("access-denied", "not in group netconf"));
        rig.awaitError(NAME, "not in group netconf");
    }

    @Test
    void aRefusalIsFollowedByCloseSessionAndOutlastsTheHangUp() throws Exception {
        configure();
        Talk talk = device.greet();
        talk.subscription();
        talk.reply(error("in-use", "try later"));
        assertThat(talk.request()).contains("<close-session/>");
        talk.closeConnection();
        while (device.accept().connection().equals(talk.connection())) {
            // A retry may still have reached the old connection.
        }
        assertThat(rig.status(NAME).error().orElseThrow()).contains("try later");
    }

    @Test
    void removingADeviceSendsCloseSession() throws Exception {
        AutoCloseable configured = configure();
        Talk talk = device.greet().subscribed();
        rig.awaitState(NAME, DeviceStatus.State.SUBSCRIBED);
        configured.close();
        assertThat(talk.request()).contains("<close-session/>");
        Rig.waitUntil("the connection is closed")
                .until(() -> device.server().getActiveSessions().isEmpty());
    }

    @Test
    void aSubscriptionMovesBackWhenTheDeviceAllowsNoSecondConnection() throws Exception {
        configure("dialect", "rfc8639");
        Talk events = device.greet().subscribed();
        device.server().addSessionListener(new SessionListener() {
            @Override
            public void sessionCreated(Session second) {
                second.close(true);
            }
        });
        rig.collector().add(Rig.pushSettings("p", Map.of("device", NAME)));
        Talk push = device.greet();
        push.request();
        push.reply(error("resource-denied"));
        assertThat(device.accept().connection()).isSameAs(events.connection());
    }

    @Test
    void aRefusedPushIsRetriedAwayFromTheEvents() throws Exception {
        configure("dialect", "rfc8639");
        Talk events = device.greet().subscribed();
        rig.collector().add(Rig.pushSettings("p", Map.of("device", NAME)));
        List<Object> connections = new ArrayList<>();
        for (int attempt = 0; attempt < 3; attempt++) {
            Talk push = device.greet();
            connections.add(push.connection());
            push.request();
            push.reply(error("invalid-value"));
            assertThat(push.request()).contains("<close-session/>");
            push.closeChannel();
        }
        assertThat(connections.subList(1, 3)).doesNotContain(events.connection());
        assertThat(rig.status(NAME).state()).isEqualTo(DeviceStatus.State.SUBSCRIBED);
    }
}
