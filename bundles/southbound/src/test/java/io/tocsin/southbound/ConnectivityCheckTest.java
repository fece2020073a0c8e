package io.tocsin.southbound;

import static io.tocsin.southbound.CollectorFixture.waitUntil;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.internal.status.DeviceTestStep;
import io.tocsin.simulator.Quirk;
import io.tocsin.simulator.SimulatedDevice;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests the steps of {@code tocsin:device-test}. */
class ConnectivityCheckTest extends CollectorTestBase {
    @Test
    void aGoodDevicePassesEveryStep() throws Exception {
        SimulatedDevice device = device().replayLog(0).start();
        List<DeviceTestStep> steps = test(device.configuration(), "streams", "");

        assertThat(steps).allMatch(DeviceTestStep::passed);
        assertThat(steps)
                .extracting(DeviceTestStep::step)
                .containsExactly("configuration", "connect", "host key", "login", "hello", "streams");
        assertThat(steps.toString())
                .contains(device.hostKeyFingerprint(), "RFC 8639", "NETCONF (no replay)")
                .doesNotContain(device.password());
        assertThat(device.requests()).noneMatch(request -> request.contains("subscription"));
        waitUntil("the connection is closed").until(() -> device.connections() == 0);
    }

    @Test
    void itRemembersNoHostKey() throws Exception {
        Map<String, String> keys =
                CollectorFixture.with(device().start().configuration(), "streams", "", "host.key", null);
        test(keys);

        assertThat(test(keys).get(2).detail()).contains("trusted on first use");
    }

    @Test
    void aClosedPortFailsToConnect() throws Exception {
        try (Socket reserved = new Socket()) {
            reserved.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));

            assertFails(
                    test(device().start().configuration(), "port", "" + reserved.getLocalPort()), "connect", "port");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "host.key, SHA256:AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA, host key, set host.key = SHA256:",
        "password, wrong, login, Check username",
        "streams, alarms, streams, Set streams"
    })
    void aWrongSettingFailsItsStepWithAdvice(String key, String value, String step, String advice) throws Exception {
        assertFails(test(device().start().configuration(), key, value), step, advice);
    }

    @Test
    void silenceFailsTheHello() throws Exception {
        Map<String, String> keys = device().quirks(Quirk.NO_HELLO).start().configuration();

        assertFails(test(keys, "hello.timeout", "200ms"), "hello", "NETCONF is enabled");
    }

    @Test
    void aDeviceThatCallsHomeNeedsAListener() throws Exception {
        Map<String, String> keys = device().start().configuration();

        assertFails(test(keys, "callhome", "true", "host", null), "connect", "io.tocsin.callhome.cfg");
    }

    private List<DeviceTestStep> test(Map<String, String> keys, String... changes) throws InterruptedException {
        List<DeviceTestStep> steps = new ArrayList<>();
        fixture.configure(NAME, keys, changes).test(steps::add);
        return steps;
    }

    private static void assertFails(List<DeviceTestStep> steps, String step, String advice) {
        DeviceTestStep last = steps.get(steps.size() - 1);
        assertThat(steps).filteredOn(each -> !each.passed()).containsExactly(last);
        assertThat(last.step()).isEqualTo(step);
        assertThat(last.advice()).contains(advice);
    }
}
