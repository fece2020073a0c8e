package io.tocsin.northbound;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tocsin.internal.status.SessionStatus;
import io.tocsin.protocol.rpc.Hello;
import io.tocsin.protocol.rpc.Rpc;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.security.PublicKey;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.session.SessionListener;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests listening, logging in, and the server's limits. */
class ServerTest extends ServerTestBase {
    private static void awaitClosed(ClientSession connection) {
        ServerFixture.until(() -> !connection.isOpen());
    }

    @ParameterizedTest
    @CsvSource({"admin, wrong", "stranger, " + ServerFixture.PASSWORD, "nobody, " + ServerFixture.PASSWORD})
    void aWrongPasswordOrAUserWithoutARuleCannotLogIn(String user, String password) {
        assertThatThrownBy(() -> NetconfTestClient.login(fixture.port(), user, password))
                .hasMessageContaining("authentication");
    }

    @Test
    void anUnknownRealmAdmitsNobody() {
        fixture.set("realm", "elsewhere");
        assertThatThrownBy(() -> fixture.connect("admin")).hasMessageContaining("authentication");
    }

    @Test
    void theHostKeyIsKeptAcrossRestarts() {
        PublicKey first = admin.connection.getServerKey();
        fixture.server.deactivate();
        fixture.start();
        assertThat(fixture.connect("admin").connection.getServerKey()).isEqualTo(first);
    }

    @Test
    void aDamagedHostKeyIsReportedAndNeverReplaced() throws IOException {
        fixture.server.deactivate();
        fixture.log.state().put("server", "host-key", "1 AAAA AAAA");
        fixture.start();
        assertThat(fixture.problems.all()).singleElement().asString().contains("host key is damaged");
        assertThat(fixture.log.state().get("server", "host-key")).contains("1 AAAA AAAA");
    }

    @Test
    void aWrongSettingIsReportedAndDisturbsNoSession() {
        fixture.set("sessions.max", "many");
        assertThat(fixture.problems.all())
                .singleElement()
                .asString()
                .contains("io.tocsin.server.cfg", "sessions.max", "many");
        fixture.set("sessions.max", 5);
        assertThat(fixture.problems.all()).isEmpty();
        assertThat(admin.get("").names()).isEmpty();
    }

    @Test
    void aPortThatIsTakenIsReportedAndTriedAgain() throws IOException {
        try (ServerSocket otherListener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            fixture.set("port", otherListener.getLocalPort());
            assertThat(fixture.problems.all())
                    .singleElement()
                    .asString()
                    .contains("cannot listen", ":" + otherListener.getLocalPort());
        }
        fixture.files.recheck();
        assertThat(fixture.problems.all()).isEmpty();
        assertThat(fixture.connect("admin").get("").names()).isEmpty();
    }

    @Test
    void stoppingLeavesNoSubscriptionAndNoThread() {
        admin.establish("<stream>NETCONF</stream>");
        fixture.server.deactivate();
        assertThat(fixture.subscriptions()).isEmpty();
        awaitClosed(admin.connection);
        ServerFixture.until(() -> Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().startsWith("tocsin-netconf")));
    }

    @Test
    void sessionsAreListedWithTheirSubscriptionsAndCanBeKilled() {
        String id = admin.establish("<stream>device/edge-1</stream>");
        fixture.publish(1);
        admin.next(1);

        SessionStatus listed = fixture.server.sessions().get(0);
        assertThat(List.of(listed.user(), listed.rpcs(), listed.notifications(), listed.subscriptions()))
                .isEqualTo(List.of("admin", 1L, 1L, List.of(Long.valueOf(id))));
        assertThat(fixture.server.kill(listed.id())).isTrue();
        assertThat(fixture.server.kill(listed.id())).isFalse();
        assertThat(admin.readToEnd()).isEmpty();
    }

    @Test
    void aRequestOverTheSizeLimitIsRefusedBeforeItHasEnded() {
        fixture.set("message.size", "4KiB");
        NetconfTestClient client = fixture.connect("admin");
        client.write(("\n#9000\n" + "%-5000s".formatted(client.wrap("<get/>"))).getBytes(UTF_8));

        ReceivedXml reply = client.receive();
        reply.assertError("rpc", "too-big", "message.size", "4KiB");
        assertThat(Rpc.messageId(reply.root())).isEqualTo("1");
        client.write((" ".repeat(4_000) + "\n##\n").getBytes(UTF_8));
        assertThat(client.get("").names()).isEmpty();
    }

    @Test
    void aRequestOverTheDepthLimitIsRefused() {
        admin.rpc("<a>".repeat(256) + "</a>".repeat(256)).assertError("rpc", "malformed-message", "limit of 256");
    }

    @Test
    void aFilterAsDeepAsARequestMayBeLeavesTheStateReadable() {
        admin.establish("<stream>NETCONF</stream><stream-subtree-filter>" + "<a>".repeat(253) + "</a>".repeat(253)
                + "</stream-subtree-filter>");
        assertThat(admin.get("<subscriptions/>").all("a")).hasSize(253);
    }

    @Test
    void aFilterOverTheSizeLimitIsRefused() {
        admin.create("<filter><a>" + "x".repeat(65 << 10) + "</a></filter>")
                .assertError("application", "invalid-value", "64KiB");
    }

    @Test
    void aSessionOverTheLimitIsRefusedUntilAnotherEnds() {
        fixture.set("sessions.max", 1);
        ClientSession connection = NetconfTestClient.login(fixture.port(), "reader", ServerFixture.PASSWORD);
        CompletableFuture<String> told = new CompletableFuture<>();
        connection.addSessionListener(new SessionListener() {
            @Override
            public void sessionDisconnect(
                    org.apache.sshd.common.session.Session from, int code, String why, String language, boolean ours) {
                told.complete(why);
            }
        });
        assertThatThrownBy(() -> new NetconfTestClient(connection))
                .isInstanceOfAny(IllegalStateException.class, UncheckedIOException.class);
        assertThat(told).succeedsWithin(NetconfTestClient.TIMEOUT).asString().contains("sessions.max");

        admin.rpc("<close-session/>").assertOk();
        admin.readToEnd();
        assertThat(fixture.connect("reader").get("").names()).isEmpty();
    }

    @Test
    void asManySessionsAsAreAllowedShareAFewThreads() {
        List<NetconfTestClient> clients = new ArrayList<>();
        ClientSession connection = admin.connection;
        for (int n = 1; n < 2_000; n++) {
            NetconfTestClient client = n % 50 == 0 ? fixture.open("reader") : new NetconfTestClient(connection);
            connection = client.connection;
            ServerFixture.afterHello(client, Hello.BASE_1_1)
                    .create("<stream>device/edge-1</stream>")
                    .assertOk();
            clients.add(client);
        }
        fixture.publish(1);
        clients.forEach(client -> client.next(1));

        assertThat(fixture.server.sessions()).hasSize(2_000);
        assertThat(Thread.getAllStackTraces().keySet())
                .filteredOn(thread -> thread.getName().startsWith("tocsin-netconf"))
                .hasSizeLessThan(12 + 2 * Runtime.getRuntime().availableProcessors());
    }

    @Test
    void aClientThatNeverLogsInIsDropped() {
        fixture.set("login.timeout", "10ms");
        awaitClosed(NetconfTestClient.connectWithoutLogin(fixture.port(), "admin"));
        assertThat(admin.get("").names()).isEmpty();
    }

    @Test
    void aClientThatNeverSaysHelloIsDroppedAndOthersStay() {
        admin.create("<filter><netconf-session-end/></filter>").assertOk();
        ClientSession connection = NetconfTestClient.login(fixture.port(), "reader", ServerFixture.PASSWORD);
        NetconfTestClient afterHello = ServerFixture.afterHello(new NetconfTestClient(connection), Hello.BASE_1_1);
        fixture.set("hello.timeout", "50ms");

        assertThat(new NetconfTestClient(connection).readToEnd()).isEmpty();
        assertThat(admin.next().text("termination-reason")).isEqualTo("timeout");

        afterHello.rpc("<close-session/>").assertOk();
        awaitClosed(connection);
    }
}
