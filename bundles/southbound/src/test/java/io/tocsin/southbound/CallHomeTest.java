package io.tocsin.southbound;

import static io.tocsin.southbound.CollectorFixture.waitUntil;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.simulator.DeviceBuilder;
import io.tocsin.simulator.Quirk;
import io.tocsin.simulator.SimulatedDevice;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.keyprovider.KeyPairProvider;
import org.junit.jupiter.api.Test;

/** Tests devices that connect to Tocsin (RFC 8071). */
class CallHomeTest extends CollectorTestBase {
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

    private int port;

    @Test
    void aCallerIsKnownByItsKeyAndResumedLikeAnyDevice() throws IOException {
        listen(Duration.ofMinutes(1));
        SimulatedDevice device =
                expect(NAME, device().quirks(Quirk.JUNOS_PREAMBLE).start());
        device.callHome(port);
        fixture.awaitState(NAME, DeviceStatus.State.SUBSCRIBED);
        emit(device, 1);
        fixture.awaitEventsThrough(NAME, 1);
        duringOutage(device, () -> {
            fixture.awaitState(NAME, DeviceStatus.State.WAITING);
            emit(device, 2);
        });

        assertThat(fixture.awaitEventsThrough(NAME, 2)).containsExactly("1", "2");
        assertThat(fixture.all(NAME)).noneMatch(event -> event.xml().contains(">failed<"));
    }

    @Test
    void aStrangerIsOfferedNoCredential() throws IOException {
        listen(Duration.ofMinutes(1));
        expect(NAME, device().start());
        SimulatedDevice stranger = device().start();
        stranger.callHome(port);
        SimulatedDevice known = expect("known", device().start());
        known.callHome(port);
        fixture.awaitState("known", DeviceStatus.State.SUBSCRIBED);
        waitUntil("the stranger is turned away").until(() -> stranger.connections() == 0);

        assertThat(stranger.loginAttempts()).isZero();
        assertThat(fixture.status(NAME).state()).isEqualTo(DeviceStatus.State.WAITING);
    }

    @Test
    void aNewCallReplacesOneThatDiedUnnoticed() throws Exception {
        listen(Duration.ofMinutes(1));
        DeviceBuilder same = device().hostKey(KeyUtils.generateKeyPair(KeyPairProvider.ECDSA_SHA2_NISTP256, 256));
        SimulatedDevice before = expect(NAME, same.start());
        before.callHome(port);
        fixture.awaitState(NAME, DeviceStatus.State.SUBSCRIBED);
        before.silence();
        SimulatedDevice after = same.start();
        after.callHome(port);
        waitUntil("the new call is subscribed to").until(() -> after.subscriptions() == 1);
        emit(after, 1);

        assertThat(fixture.awaitEventsThrough(NAME, 1)).containsExactly("events-missed", "1");
    }

    @Test
    void anOldCallerNeedsItsOwnLegacySetting() throws IOException {
        listen(Duration.ofMinutes(1));
        DeviceBuilder old = device().quirks(Quirk.LEGACY_ALGORITHMS);
        expect("allowed", old.start(), "legacy.algorithms", "true").callHome(port);
        SimulatedDevice refused = expect(NAME, old.start());
        refused.callHome(port);

        fixture.awaitState("allowed", DeviceStatus.State.SUBSCRIBED);
        fixture.awaitError(NAME, "needs legacy.algorithms = true");
        assertThat(refused.loginAttempts()).isZero();
    }

    @Test
    void aSilentCallerIsHungUpOn() throws IOException {
        listen(Duration.ofMillis(200));
        try (Socket caller = new Socket(LOOPBACK, port)) {
            caller.setSoTimeout(60_000);

            assertThat(new String(caller.getInputStream().readAllBytes(), ISO_8859_1))
                    .doesNotContain("ssh-userauth");
        }
    }

    private void listen(Duration timeout) {
        waitUntil("a free port is listened on").ignoreExceptions().untilAsserted(() -> {
            try (ServerSocket probe = new ServerSocket(0, 1, LOOPBACK)) {
                port = probe.getLocalPort();
            }
            fixture.collector().listen(new InetSocketAddress(LOOPBACK, port), timeout);
        });
    }

    private SimulatedDevice expect(String name, SimulatedDevice device, String... keys) {
        fixture.configure(
                name,
                CollectorFixture.with(device.configuration(), "callhome", "true", "host", null, "port", null),
                keys);
        fixture.awaitState(name, DeviceStatus.State.WAITING);
        return device;
    }
}
