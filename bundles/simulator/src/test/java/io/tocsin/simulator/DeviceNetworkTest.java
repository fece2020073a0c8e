package io.tocsin.simulator;

import static io.tocsin.simulator.TestClient.TIMEOUT;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.security.KeyPair;
import java.util.List;
import org.apache.sshd.client.ClientBuilder;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.cipher.BuiltinCiphers;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.kex.BuiltinDHFactories;
import org.apache.sshd.common.signature.BuiltinSignatures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DeviceNetworkTest extends SimulatorTestBase {
    @ParameterizedTest
    @CsvSource({"PASSWORD, password", "KEYBOARD_INTERACTIVE, keyboard-interactive"})
    void onlyTheRightPasswordIsLetIn(LoginMethod login, String method) throws Exception {
        SimulatedDevice device = device().login(login).start();
        ssh.setUserAuthFactoriesNames(method);

        ClientSession wrong = TestClient.connect(ssh, device);
        wrong.addPasswordIdentity("guess");
        assertThatThrownBy(() -> wrong.auth().verify(TIMEOUT)).isInstanceOf(IOException.class);

        ClientSession right = TestClient.logIn(ssh, device);
        assertThat(KeyUtils.getFingerPrint(right.getServerKey())).isEqualTo(device.hostKeyFingerprint());
        assertThat(device.loginAttempts()).isEqualTo(2);
    }

    @Test
    void aDeviceWithAnAuthorizedKeyTakesNoPassword() throws Exception {
        KeyPair key = KeyUtils.generateKeyPair("ecdsa-sha2-nistp256", 256);
        SimulatedDevice device = device().authorizedKey(key.getPublic()).start();
        assertThatThrownBy(() -> TestClient.logIn(ssh, device)).isInstanceOf(IOException.class);

        ClientSession session = TestClient.connect(ssh, device);
        session.addPublicKeyIdentity(key);

        assertThat(session.auth().verify(TIMEOUT).isSuccess()).isTrue();
        assertThat(device.configuration()).doesNotContainKey("password");
    }

    @Test
    @SuppressWarnings("deprecation")
    void anOldDeviceNeedsOldAlgorithms() throws Exception {
        SimulatedDevice device = device().quirks(Quirk.LEGACY_ALGORITHMS).start();
        assertThatThrownBy(() -> open(device)).isInstanceOf(IOException.class);

        ssh.setKeyExchangeFactories(List.of(ClientBuilder.DH2KEX.apply(BuiltinDHFactories.dhg14)));
        ssh.setSignatureFactories(List.of(BuiltinSignatures.rsa));
        ssh.setCipherFactories(List.of(BuiltinCiphers.aes128cbc));

        assertThat(open(device).create("")).contains("<ok/>");
    }

    @Test
    void aSecondChannelCanBeRefused() throws Exception {
        ClientSession session =
                TestClient.logIn(ssh, device().quirks(Quirk.ONE_CHANNEL).start());
        TestClient first = new TestClient(session);

        assertThatThrownBy(() -> new TestClient(session)).isInstanceOf(IOException.class);
        assertThat(first.create("")).contains("<ok/>");
    }

    @Test
    void aCutLinkRefusesConnections() throws Exception {
        SimulatedDevice device = device().start();
        device.cut();
        assertThatThrownBy(() -> open(device)).isInstanceOf(Exception.class);
        assertThat(device.loginAttempts()).isZero();
    }

    @Test
    void aSilentLinkStaysOpenAndCarriesNothing() throws Exception {
        SimulatedDevice device = device().start();
        TestClient client = open(device);
        client.create("");

        device.silence();
        device.emit(event(1));
        assertThat(device.connections()).isOne();
        device.restore();

        assertThatThrownBy(client::next).isInstanceOf(EOFException.class);
    }

    @Test
    void aDeviceCallsHomeAgainWhenACallEnds() throws Exception {
        try (ServerSocket collector = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            device().quirks(Quirk.JUNOS_PREAMBLE).start().callHome(collector.getLocalPort());
            for (int call = 0; call < 2; call++) {
                try (Socket socket = collector.accept()) {
                    BufferedReader lines = new BufferedReader(new InputStreamReader(socket.getInputStream(), US_ASCII));
                    assertThat(lines.readLine()).startsWith("MSG-ID:");
                    assertThat(lines.lines().anyMatch(line -> line.startsWith("SSH-2.0-")))
                            .isTrue();
                }
            }
        }
    }

    @Test
    void devicesShareAFewThreadsThatEndWithTheSimulator() throws Exception {
        DeviceBuilder builder = device().hostKey(KeyUtils.generateKeyPair("ecdsa-sha2-nistp256", 256));
        for (int i = 0; i < 200; i++) {
            builder.start();
        }
        SimulatedDevice last = builder.start();
        open(last).create("");
        assertThat(threads()).isBetween(1L, 6L);

        simulator.close();

        await().atMost(TIMEOUT).until(() -> threads() == 0);
        assertThatThrownBy(() -> open(last)).isInstanceOf(IOException.class);
    }

    private static long threads() {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().startsWith("tocsin-simulator"))
                .count();
    }
}
