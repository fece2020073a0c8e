package io.tocsin.southbound;

import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.status.DeviceTestStep;
import io.tocsin.internal.status.ManagedDevice;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** A device whose configuration is wrong. It is listed with the cause, and nothing connects to it. */
record InvalidDevice(String name, String problem, Instant since) implements ManagedDevice {
    @Override
    public DeviceStatus status() {
        return new DeviceStatus(
                name,
                "",
                DeviceStatus.State.INVALID,
                since,
                Optional.of(problem),
                "",
                List.of(),
                Optional.empty(),
                new DeviceStatus.Counters(0, 0, 0, 0, 0, 0, 0));
    }

    @Override
    public void test(Consumer<DeviceTestStep> steps) {
        steps.accept(new DeviceTestStep("configuration", false, problem, "Correct the file; it is read when saved."));
    }
}
