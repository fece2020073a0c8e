package io.tocsin.southbound;

import static io.tocsin.southbound.ScriptedDevice.END;
import static io.tocsin.southbound.ScriptedDevice.error;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.southbound.ScriptedDevice.DeviceSession;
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
class SessionEndTest extends ScriptedDeviceTestBase {
    @ParameterizedTest
    @CsvSource({"false, false", "false, true", "true, false", "true, true"})
    void wordsOnStderrAreTheReason(boolean subscribed, boolean wholeConnection) throws Exception {
        configure();
        DeviceSession session = subscribed ? device.acceptWithHello().subscribed() : device.accept();
        session.writeStderr("licence\u001b ");
        session.writeStderr("ran out\n");
        (wholeConnection ? (Runnable) session::closeConnection : (Runnable) session::closeChannel).run();
        assertThat(fixture.awaitError(NAME, "the device said")).endsWith("\"licence\\u001b ran out\"");
    }

    @ParameterizedTest
    @ValueSource(strings = {"<!-- killed by root -->", "<!-- killed by root -->" + END, "\nkilled by root\n"})
    void aCommentOrBareTextIsTheReason(String words) throws Exception {
        configure();
        DeviceSession session = device.acceptWithHello().subscribed();
        session.write(words);
        session.closeChannel();
        fixture.awaitError(NAME, "the device said \"killed by root\"");
        assertThat(fixture.stored(NAME)).isEmpty();
    }

    @Test
    void aCommentOutsideChunksIsTheReason() throws Exception {
        configure();
        device.accept().subscribedChunked().write("<!-- killed by root -->\n");
        fixture.awaitError(NAME, "the device said \"killed by root\"");
    }

    @ParameterizedTest
    @ValueSource(strings = {"<results>%s</results><ok/>", "<data><a><b>%s</b></a></data>"})
    void aNestedErrorIsARefusal(String reply) throws Exception {
        configure();
        DeviceSession session = device.acceptWithHello();
        session.subscription();
        session.reply(reply.formatted(error("resource-denied", "no room")));
        fixture.awaitError(NAME, "no room");
        assertThat(fixture.all(NAME)).noneMatch(event -> event.xml().contains(">subscribed<"));
    }

    @Test
    void anErrorAfterTheAcceptanceEndsTheSubscription() throws Exception {
        configure();
        device.acceptWithHello().subscribed().reply(error("operation-failed", "daemon is down"));
        fixture.awaitError(NAME, "daemon is down");
        assertThat(fixture.status(NAME).state()).isEqualTo(DeviceStatus.State.FAILED);
    }

    @Test
    void anErrorInPlaceOfTheHelloIsShown() throws Exception {
        configure();
        device.accept().send(error("access-denied", "not in group netconf"));
        fixture.awaitError(NAME, "not in group netconf");
    }

    @Test
    void aRefusalIsFollowedByCloseSessionAndOutlastsTheHangUp() throws Exception {
        configure();
        DeviceSession session = device.acceptWithHello();
        session.subscription();
        session.reply(error("in-use", "try later"));
        assertThat(session.request()).contains("<close-session/>");
        session.closeConnection();
        while (device.accept().connection().equals(session.connection())) {
            // A retry may still have reached the old connection.
        }
        assertThat(fixture.status(NAME).error().orElseThrow()).contains("try later");
    }

    @Test
    void removingADeviceSendsCloseSession() throws Exception {
        AutoCloseable configured = configure();
        DeviceSession session = device.acceptWithHello().subscribed();
        fixture.awaitState(NAME, DeviceStatus.State.SUBSCRIBED);
        configured.close();
        assertThat(session.request()).contains("<close-session/>");
        CollectorFixture.waitUntil("the connection is closed")
                .until(() -> device.server().getActiveSessions().isEmpty());
    }

    @Test
    void aSubscriptionMovesBackWhenTheDeviceAllowsNoSecondConnection() throws Exception {
        configure("dialect", "rfc8639");
        DeviceSession events = device.acceptWithHello().subscribed();
        device.server().addSessionListener(new SessionListener() {
            @Override
            public void sessionCreated(Session second) {
                second.close(true);
            }
        });
        fixture.collector().add(CollectorFixture.pushSettings("p", Map.of("device", NAME)));
        DeviceSession push = device.acceptWithHello();
        push.request();
        push.reply(error("resource-denied"));
        assertThat(device.accept().connection()).isSameAs(events.connection());
    }

    @Test
    void aRefusedPushIsRetriedAwayFromTheEvents() throws Exception {
        configure("dialect", "rfc8639");
        DeviceSession events = device.acceptWithHello().subscribed();
        fixture.collector().add(CollectorFixture.pushSettings("p", Map.of("device", NAME)));
        List<Object> connections = new ArrayList<>();
        for (int attempt = 0; attempt < 3; attempt++) {
            DeviceSession push = device.acceptWithHello();
            connections.add(push.connection());
            push.request();
            push.reply(error("invalid-value"));
            assertThat(push.request()).contains("<close-session/>");
            push.closeChannel();
        }
        assertThat(connections.subList(1, 3)).doesNotContain(events.connection());
        assertThat(fixture.status(NAME).state()).isEqualTo(DeviceStatus.State.SUBSCRIBED);
    }
}
