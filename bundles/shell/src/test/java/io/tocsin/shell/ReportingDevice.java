package io.tocsin.shell;

import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.status.DeviceTestStep;
import io.tocsin.internal.status.ManagedDevice;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.LongSupplier;

/** A device that reports what a test tells it to. The Karaf tests use real ones. */
final class ReportingDevice implements ManagedDevice {
    private final String name;
    DeviceStatus.State state = DeviceStatus.State.SUBSCRIBED;
    String error;
    String owner = "";
    String origin = "inventory lab, lab.csv line 2";
    String address = "192.0.2.1:830";
    Map<String, String> labels = Map.of("site", "Oslo");
    LongSupplier events = () -> 1234;
    List<DeviceStatus.Feed> feeds = List.of();
    List<DeviceTestStep> steps = List.of();

    ReportingDevice(Shell shell, String name) {
        this.name = name;
        shell.parts.devices().add(this);
    }

    void fail(DeviceStatus.State newState, String cause) {
        state = newState;
        error = cause;
    }

    @Override
    public DeviceStatus status() {
        return new DeviceStatus(
                name,
                address,
                state,
                Shell.NOW.minusSeconds(300),
                Optional.ofNullable(error),
                owner,
                feeds,
                Optional.of(Shell.NOW.minusMillis(3500)),
                new DeviceStatus.Counters(events.getAsLong(), 2, 3, 4, 5, 6, 7),
                labels,
                origin);
    }

    @Override
    public void setEnabled(boolean enabled) {
        state = enabled ? DeviceStatus.State.SUBSCRIBED : DeviceStatus.State.DISABLED;
    }

    @Override
    public void test(Consumer<DeviceTestStep> listener) {
        steps.forEach(listener);
    }
}
