package io.tocsin.southbound;

import static io.tocsin.southbound.CollectorFixture.waitUntil;

import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.protocol.Namespaces;
import io.tocsin.simulator.DeviceBuilder;
import io.tocsin.simulator.SimulatedDevice;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A base class that gives each test its own {@link CollectorFixture}. */
abstract class CollectorTestBase {
    static final String NAME = "r1";
    static final int MESSAGE_BUDGET_BYTES = 3 << 20;

    @TempDir
    Path folder;

    CollectorFixture fixture;

    @BeforeEach
    void openFixture() throws Exception {
        fixture = new CollectorFixture(folder.resolve("log"), MESSAGE_BUDGET_BYTES);
    }

    @AfterEach
    void closeFixture() {
        fixture.close();
    }

    DeviceBuilder device() {
        return fixture.simulator.device();
    }

    static void emit(SimulatedDevice device, int... numbers) {
        Arrays.stream(numbers).forEach(number -> device.emit(CollectorFixture.event(number)));
    }

    static String notification(Object time, String content) {
        return "<notification xmlns='" + Namespaces.NOTIFICATION + "'><eventTime>" + time + "</eventTime>" + content
                + "</notification>";
    }

    /** Cuts the connection, runs an action once the collector has noticed, and makes the device reachable again. */
    void duringOutage(SimulatedDevice device, Runnable action) {
        device.cut();
        waitUntil("the cut is noticed")
                .until(() ->
                        device.subscriptions() == 0 && fixture.status(NAME).state() != DeviceStatus.State.SUBSCRIBED);
        action.run();
        device.restore();
    }
}
