package io.tocsin.inventory.bundles;

import io.tocsin.api.device.DeviceInfo;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.status.ManagedDevice;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;

/** Reads the state of the devices that the collector lists. */
@Component(service = DeviceStates.class)
public final class DeviceStates {
    private final Map<String, ManagedDevice> devices = new ConcurrentSkipListMap<>();

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addDevice(ManagedDevice device) {
        devices.put(device.status().name(), device);
    }

    void removeDevice(ManagedDevice device) {
        devices.remove(device.status().name(), device);
    }

    Optional<DeviceInfo> find(String name) {
        return Optional.ofNullable(devices.get(name)).map(DeviceStates::info);
    }

    List<DeviceInfo> all() {
        return devices.values().stream().map(DeviceStates::info).toList();
    }

    private static DeviceInfo info(ManagedDevice device) {
        DeviceStatus status = device.status();
        return new Info(
                status.name(),
                status.address(),
                status.state().name().toLowerCase(Locale.ROOT),
                status.since(),
                status.error(),
                status.labels(),
                status.origin());
    }

    private record Info(
            String name,
            String address,
            String state,
            Instant since,
            Optional<String> error,
            Map<String, String> labels,
            String origin)
            implements DeviceInfo {}
}
