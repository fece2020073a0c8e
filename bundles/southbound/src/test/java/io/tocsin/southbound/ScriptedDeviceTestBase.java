package io.tocsin.southbound;

import io.tocsin.southbound.device.CollectedDevice;
import java.io.IOException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** Gives each test a fixture and a scripted device, which the test still has to configure. */
abstract class ScriptedDeviceTestBase extends CollectorTestBase {
    ScriptedDevice device;

    @BeforeEach
    void startDevice() throws Exception {
        device = new ScriptedDevice();
    }

    @AfterEach
    void stopDevice() throws IOException {
        device.close();
    }

    CollectedDevice configure(String... changes) {
        return fixture.configure(NAME, device.configuration(), changes);
    }
}
