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

/** Listening, logging in, and the limits. */
class ServerTest extends WithRig {
    private static void awaitClosed(ClientSession connection) {
        Rig.until(() -> !connection.isOpen());
    }

    @ParameterizedTest
    @CsvSource({"admin, wrong", "stranger, " + Rig.PASSWORD, "nobody, " + Rig.PASSWORD})
    void aWrongPasswordOrAUserWithoutARuleCannotLogIn(String user, String password) {
        assertThatThrownBy(() -> Client.login(rig.port(), user, password)).hasMessageContaining("authentication");
    }

    @Test
    void anUnknownRealmAdmitsNobody() {
        rig.set("realm", "elsewhere");
        assertThatThrownBy(() -> rig.connect("admin")).hasMessageContaining("authentication");
    }

    @Test
    void theHostKeyIsKeptAcrossRestarts() {
        PublicKey first = admin.connection.getServerKey();
        rig.server.deactivate();
        rig.start();
        assertThat(rig.connect("admin").connection.getServerKey()).isEqualTo(first);
    }

    @Test
    void aDamagedHostKeyIsReportedAndNeverReplaced() throws IOException {
        rig.server.deactivate();
        rig.log.state().put("server", "host-key", "1 AAAA AAAA");
        rig.start();
        assertThat(rig.problems.all()).singleElement().asString().contains("host key is damaged");
        assertThat(rig.log.state().get("server", "host-key")).contains("1 AAAA AAAA");
    }

    @Test
    void aWrongSettingIsReportedAndDisturbsNoSession() {
        rig.set("sessions.max", "many");
        assertThat(rig.problems.all())
                .singleElement()
                .asString()
                .contains("io.tocsin.server.cfg", "sessions.max", "many");
        rig.set("sessions.max", 5);
        assertThat(rig.problems.all()).isEmpty();
        assertThat(admin.get("").names()).isEmpty();
    }

    @Test
    void aPortThatIsTakenIsReportedAndTriedAgain() throws IOException {
        try (ServerSocket squatter = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            rig.set("port", squatter.getLocalPort());
            assertThat(rig.problems.all())
                    .singleElement()
                    .asString()
                    .contains("cannot listen", ":" + squatter.getLocalPort());
        }
        Rig.until(() -> rig.problems.all().isEmpty());
        assertThat(rig.connect("admin").get("").names()).isEmpty();
    }

    @Test
    void stoppingLeavesNoSubscriptionAndNoThread() {
        admin.establish("<stream>NETCONF</stream>");
        rig.server.deactivate();
        assertThat(rig.subscriptions()).isEmpty();
        awaitClosed(admin.connection);
        Rig.until(() -> Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().startsWith("tocsin-netconf")));
    }

    @Test
    void sessionsAreListedWithTheirSubscriptionsAndCanBeKilled() {
        String id = admin.establish("<stream>device/edge-1</stream>");
        rig.publish(1);
        admin.next(1);

        SessionStatus listed = rig.server.sessions().get(0);
        assertThat(List.of(listed.user(), listed.rpcs(), listed.notifications(), listed.subscriptions()))
                .isEqualTo(List.of("admin", 1L, 1L, List.of(Long.valueOf(id))));
        assertThat(rig.server.kill(listed.id())).isTrue();
        assertThat(rig.server.kill(listed.id())).isFalse();
        assertThat(admin.rest()).isEmpty();
    }

    @Test
    void aRequestOverTheSizeLimitIsRefusedBeforeItHasEnded() {
        rig.set("message.size", "4KiB");
        Client client = rig.connect("admin");
        client.write(("\n#9000\n" + "%-5000s".formatted(client.wrap("<get/>"))).getBytes(UTF_8));

        Received reply = client.receive();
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
        rig.set("sessions.max", 1);
        ClientSession connection = Client.login(rig.port(), "reader", Rig.PASSWORD);
        CompletableFuture<String> told = new CompletableFuture<>();
        connection.addSessionListener(new SessionListener() {
            @Override
            public void sessionDisconnect(
                    org.apache.sshd.common.session.Session from, int code, String why, String language, boolean ours) {
                told.complete(why);
            }
        });
        assertThatThrownBy(() -> new Client(connection))
                .isInstanceOfAny(IllegalStateException.class, UncheckedIOException.class);
        assertThat(told).succeedsWithin(Client.PATIENCE).asString().contains("sessions.max");

        admin.rpc("<close-session/>").assertOk();
        admin.rest();
        assertThat(rig.connect("reader").get("").names()).isEmpty();
    }

    @Test
    void asManySessionsAsAreAllowedShareAFewThreads() {
        List<Client> clients = new ArrayList<>();
        ClientSession connection = admin.connection;
        for (int n = 1; n < 2_000; n++) {
            Client client = n % 50 == 0 ? rig.open("reader") : new Client(connection);
            connection = client.connection;
            Rig.greeted(client, Hello.BASE_1_1)
                    .create("<stream>device/edge-1</stream>")
                    .assertOk();
            clients.add(client);
        }
        rig.publish(1);
        clients.forEach(client -> client.next(1));

        assertThat(rig.server.sessions()).hasSize(2_000);
        assertThat(Thread.getAllStackTraces().keySet())
                .filteredOn(thread -> thread.getName().startsWith("tocsin-netconf"))
                .hasSizeLessThan(12 + 2 * Runtime.getRuntime().availableProcessors());
    }

    @Test
    void aClientThatNeverLogsInIsDropped() {
        rig.set("login.timeout", "10ms");
        awaitClosed(Client.dial(rig.port(), "admin"));
        assertThat(admin.get("").names()).isEmpty();
    }

    @Test
    void aClientThatNeverSaysHelloIsDroppedAndOthersStay() {
        admin.create("<filter><netconf-session-end/></filter>").assertOk();
        ClientSession connection = Client.login(rig.port(), "reader", Rig.PASSWORD);
        Client greeted = Rig.greeted(new Client(connection), Hello.BASE_1_1);
        rig.set("hello.timeout", "50ms");

        assertThat(new Client(connection).rest()).isEmpty();
        assertThat(admin.next().text("termination-reason")).isEqualTo("timeout");

        greeted.rpc("<close-session/>").assertOk();
        awaitClosed(connection);
    }
}
