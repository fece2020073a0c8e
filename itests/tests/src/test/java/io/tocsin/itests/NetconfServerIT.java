package io.tocsin.itests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tocsin.harness.Karaf;
import io.tocsin.harness.NetconfClient;
import io.tocsin.harness.OpenDaylightClient;
import io.tocsin.harness.SharedKaraf;
import io.tocsin.harness.Ssh;
import io.tocsin.harness.Wait;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.xml.XmlWriter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.security.KeyPair;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.apache.sshd.client.channel.ClientChannel;
import org.apache.sshd.client.channel.ClientChannelEvent;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.config.keys.PublicKeyEntry;
import org.apache.sshd.common.util.net.SshdSocketAddress;
import org.apache.sshd.core.CoreModuleProperties;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The NETCONF server in Karaf: who gets in, what SSH offers, and the shell's hold on sessions. */
class NetconfServerIT {
    private static Karaf karaf;

    @BeforeAll
    static void start() {
        karaf = SharedKaraf.get();
        karaf.netconf(Karaf.ADMIN).close();
    }

    private static ClientSession loginWith(String user, KeyPair key) throws IOException {
        ClientSession session = Ssh.connect(karaf.netconfPort(), user);
        session.addPublicKeyIdentity(key);
        session.auth().verify(Wait.TIMEOUT);
        return session;
    }

    private static void assertRefused(ClientSession session) {
        try (session) {
            assertThatThrownBy(() -> session.auth().verify(Wait.TIMEOUT)).hasMessageContaining("authentication");
        } catch (IOException e) {
            throw new AssertionError(e);
        }
    }

    @Test
    void aPasswordGivesTheRolesOfKarafsRealm() throws IOException {
        try (NetconfClient admin = karaf.netconf(Karaf.ADMIN);
                NetconfClient reader = karaf.netconf("reader")) {
            String lock = "<lock><target><running/></target></lock>";
            assertThat(reader.rpc(lock)).contains("access-denied");
            assertThat(admin.rpc(lock)).contains("<ok/>");
        }
        for (Map.Entry<String, String> login :
                Map.of(Karaf.ADMIN, "wrong-3f9", "nobody", Karaf.PASSWORD).entrySet()) {
            ClientSession session = Ssh.connect(karaf.netconfPort(), login.getKey());
            session.addPasswordIdentity(login.getValue());
            assertRefused(session);
        }
        Wait.that("the refusal is logged").until(() -> karaf.log().contains("login of \"nobody\" is refused"));
        assertThat(karaf.log()).doesNotContain("wrong-3f9");
    }

    @ParameterizedTest
    @CsvSource({"ssh-rsa, 2048", "ecdsa-sha2-nistp256, 256"})
    void aKeyInKarafsRealmLogsInAndNoOtherDoes(String type, int bits) throws Exception {
        KeyPair key = KeyUtils.generateKeyPair(type, bits);
        String encoded = PublicKeyEntry.toString(key.getPublic()).replaceFirst(".* ", "");
        karaf.set("keys.properties", Map.of(type, encoded + ",viewer"));

        try (NetconfClient client = new NetconfClient(loginWith(type, key))) {
            assertThat(client.rpc("<get><filter><netconf-state><sessions/></netconf-state></filter></get>"))
                    .contains("<username>" + type);
            assertThat(client.rpc("<lock><target><running/></target></lock>")).contains("access-denied");
        }
        ClientSession stranger = Ssh.connect(karaf.netconfPort(), type);
        stranger.addPublicKeyIdentity(KeyUtils.generateKeyPair(type, bits));
        assertRefused(stranger);
    }

    @Test
    void thereIsNoShellNoCommandNoOtherSubsystemAndNoForwarding() throws IOException {
        try (ClientSession session = Ssh.login(karaf.netconfPort(), Karaf.ADMIN);
                ServerSocket target = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            CoreModuleProperties.REQUEST_SHELL_REPLY.set(session, true);
            CoreModuleProperties.REQUEST_EXEC_REPLY.set(session, true);
            for (ClientChannel channel : List.of(
                    session.createShellChannel(),
                    session.createExecChannel("version"),
                    session.createSubsystemChannel("sftp"))) {
                ByteArrayOutputStream output = new ByteArrayOutputStream();
                channel.setOut(output);
                channel.open();
                assertThat(channel.waitFor(Set.of(ClientChannelEvent.CLOSED), Wait.TIMEOUT))
                        .contains(ClientChannelEvent.CLOSED);
                assertThat(output.toByteArray()).isEmpty();
            }

            SshdSocketAddress any = new SshdSocketAddress(Karaf.HOST, 0);
            SshdSocketAddress own = new SshdSocketAddress(Karaf.HOST, target.getLocalPort());
            assertThatThrownBy(() ->
                            session.createDirectTcpipChannel(any, own).open().verify(Wait.TIMEOUT))
                    .hasMessageContaining("direct-tcpip");
            assertThatThrownBy(() -> session.startRemotePortForwarding(any, own))
                    .hasMessageContaining("denied");
            assertThat(new NetconfClient(session).hello()).contains("session-id");
        }
    }

    @Test
    void theShellListsASessionAndKillsItsSubscriptionAndThenIt() {
        try (NetconfClient client = karaf.netconf("reader")) {
            long session = Long.parseLong(client.hello().replaceAll("(?s).*<session-id>|</session-id>.*", ""));
            String id = client.rpc("<establish-subscription xmlns='" + Namespaces.SUBSCRIBED_NOTIFICATIONS
                            + "'><stream>NETCONF</stream><stream-subtree-filter/></establish-subscription>")
                    .replaceAll("<[^>]*>", "");

            assertThat(karaf.records("tocsin:sessions"))
                    .filteredOn(listed -> listed.path("id").asLong() == session)
                    .singleElement()
                    .satisfies(listed -> {
                        assertThat(listed.path("user").asText()).isEqualTo("reader");
                        assertThat(listed.path("subscriptions")).hasToString("[" + id + "]");
                    });
            karaf.shell("tocsin:kill subscription " + id);
            assertThat(client.notification()).contains("subscription-terminated", "<id>" + id + "</id>");
            karaf.shell("tocsin:kill session " + session);
            assertThatThrownBy(client::notification).hasMessageContaining("ended the session");
            karaf.awaitOutput(
                    "tocsin:replay --format xml --subtree '<netconf-session-end><session-id>" + session
                            + "</session-id></netconf-session-end>'",
                    ">killed<");
        }
    }

    @Test
    void openDaylightsClientReplaysAndFollowsAStream() throws Exception {
        BlockingQueue<String> messages = new LinkedBlockingQueue<>();
        Callable<String> next = () -> messages.poll(Wait.TIMEOUT.toSeconds(), TimeUnit.SECONDS);
        karaf.shell("tocsin:publish '<odl xmlns=\"urn:example\">stored</odl>'");

        try (OpenDaylightClient client = new OpenDaylightClient(
                Karaf.HOST,
                karaf.netconfPort(),
                "reader",
                Karaf.PASSWORD,
                message -> messages.add(new XmlWriter().element(message).toString()))) {
            client.subscribe("<filter><odl xmlns='urn:example'/></filter><startTime>2000-01-01T00:00:00Z</startTime>");
            assertThat(next.call()).contains(">stored</odl>");
            assertThat(next.call()).contains("replayComplete");
            karaf.shell("tocsin:publish '<odl xmlns=\"urn:example\">live</odl>'");
            assertThat(next.call()).contains(">live</odl>");
        }
    }
}
