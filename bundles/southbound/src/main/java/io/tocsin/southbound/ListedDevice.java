package io.tocsin.southbound;

import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.status.DeviceTestStep;
import io.tocsin.internal.status.ManagedDevice;
import io.tocsin.southbound.device.CollectedDevice;
import io.tocsin.southbound.device.FleetCollector;
import io.tocsin.southbound.settings.DeviceSettings;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * A device as the rest of Tocsin sees it. It lasts for as long as its name is defined, while its definition changes and
 * its collector comes and goes. {@link DeviceSet} changes it, and any thread may read it.
 */
final class ListedDevice implements ManagedDevice {
    private static final String NO_LISTENER =
            "nothing listens for its call; create etc/io.tocsin.callhome.cfg, or correct it if it exists";
    private static final DeviceStatus.Counters NO_COUNTS = new DeviceStatus.Counters(0, 0, 0, 0, 0, 0, 0);

    /**
     * What is configured for a device.
     *
     * @param settings empty if the definition is wrong
     * @param problem what is wrong with it, or else empty
     * @param connectionValues the keys and values whose change needs a new collector
     */
    record Definition(
            String origin,
            Map<String, String> labels,
            boolean enabled,
            Optional<DeviceSettings> settings,
            String problem,
            Map<String, String> connectionValues) {

        /** Leaves out the values, which may be secrets. */
        @Override
        public String toString() {
            return origin;
        }
    }

    /** There is a collector unless the device is disabled or invalid. */
    record Phase(Definition definition, boolean disabled, Optional<CollectedDevice> collected, Instant since) {}

    private final String name;
    private final FleetCollector collector;
    private final DeviceOverrides overrides;
    private volatile Phase phase;

    ListedDevice(String name, FleetCollector collector, DeviceOverrides overrides, Phase phase) {
        this.name = name;
        this.collector = collector;
        this.overrides = overrides;
        this.phase = phase;
    }

    Phase phase() {
        return phase;
    }

    void enter(Phase next) {
        phase = next;
    }

    @Override
    public DeviceStatus status() {
        Phase now = phase;
        DeviceStatus status = now.collected().map(CollectedDevice::status).orElseGet(() -> idleStatus(now));
        boolean waitsInVain = status.state() == DeviceStatus.State.WAITING
                && !collector.isListening()
                && now.definition()
                        .settings()
                        .filter(settings -> settings.endpoint().callsHome())
                        .isPresent();
        return new DeviceStatus(
                name,
                status.address(),
                status.state(),
                status.since(),
                waitsInVain ? Optional.of(NO_LISTENER) : status.error(),
                status.owner(),
                status.feeds(),
                status.lastEvent(),
                status.counters(),
                now.definition().labels(),
                now.definition().origin());
    }

    @Override
    public void test(Consumer<DeviceTestStep> steps) throws InterruptedException {
        Phase now = phase;
        Definition definition = now.definition();
        if (now.collected().isPresent()) {
            now.collected().get().test(steps);
        } else if (definition.settings().isPresent()) {
            collector.test(definition.settings().get(), status(), steps);
        } else {
            steps.accept(new DeviceTestStep(
                    "configuration", false, definition.problem(), "Correct the file; it is read when saved."));
        }
    }

    @Override
    public void setEnabled(boolean enabled) throws IOException {
        overrides.set(name, enabled, phase.definition().enabled());
    }

    private DeviceStatus idleStatus(Phase now) {
        return new DeviceStatus(
                name,
                now.definition()
                        .settings()
                        .map(settings -> settings.endpoint().address())
                        .orElse(""),
                now.disabled() ? DeviceStatus.State.DISABLED : DeviceStatus.State.INVALID,
                now.since(),
                now.disabled() ? Optional.empty() : Optional.of(now.definition().problem()),
                "",
                List.of(),
                Optional.empty(),
                NO_COUNTS);
    }
}
