package io.tocsin.southbound;

import static io.tocsin.southbound.Rig.waitUntil;

import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.protocol.Namespaces;
import io.tocsin.simulator.DeviceBuilder;
import io.tocsin.simulator.SimulatedDevice;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a rig of its own. */
abstract class WithRig {
    static final String NAME = "r1";
    static final int MESSAGE_ROOM = 3 << 20;

    @TempDir
    Path folder;

    Rig rig;

    @BeforeEach
    void openRig() throws Exception {
        rig = new Rig(folder.resolve("log"), MESSAGE_ROOM);
    }

    @AfterEach
    void closeRig() {
        rig.close();
    }

    DeviceBuilder device() {
        return rig.simulator.device();
    }

    static void emit(SimulatedDevice device, int... numbers) {
        Arrays.stream(numbers).forEach(number -> device.emit(Rig.event(number)));
    }

    static String notification(Object time, String content) {
        return "<notification xmlns='" + Namespaces.NOTIFICATION + "'><eventTime>" + time + "</eventTime>" + content
                + "</notification>";
    }

    /** Cuts the link, lets something happen once the collector has noticed, and mends it. */
    void duringOutage(SimulatedDevice device, Runnable happening) {
        device.cut();
        waitUntil("the cut is noticed")
                .until(() -> device.subscriptions() == 0 && rig.status(NAME).state() != DeviceStatus.State.SUBSCRIBED);
        happening.run();
        device.restore();
    }
}
