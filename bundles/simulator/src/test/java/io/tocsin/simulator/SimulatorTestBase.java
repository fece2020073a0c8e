package io.tocsin.simulator;

import java.io.IOException;
import java.time.Instant;
import java.time.InstantSource;
import org.apache.sshd.client.SshClient;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;

/** Gives each test a simulator and an SSH client. */
@Timeout(120)
abstract class SimulatorTestBase {
    static final Instant NOON = Instant.parse("2025-03-01T12:00:00Z");

    final Simulator simulator = new Simulator();
    final SshClient ssh = TestClient.startSsh();

    @AfterEach
    void stop() throws IOException {
        simulator.close();
        ssh.close();
    }

    /** Returns a builder for a device whose clock stands still at noon. */
    DeviceBuilder device() {
        return simulator.device().clock(InstantSource.fixed(NOON));
    }

    TestClient open(SimulatedDevice device) throws Exception {
        return new TestClient(TestClient.logIn(ssh, device));
    }

    static String event(int number) {
        return "<event xmlns=\"urn:example\"><id>" + number + "</id></event>";
    }
}
