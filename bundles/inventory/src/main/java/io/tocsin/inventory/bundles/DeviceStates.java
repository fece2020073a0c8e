package io.tocsin.inventory.bundles;

import io.tocsin.api.device.DeviceInfo;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.status.ManagedDevice;
import io.tocsin.internal.status.ManagedDevices;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;

/** Reads the state of the devices that the collector lists. */
@Component(service = DeviceStates.class)
public final class DeviceStates {
    @Reference(cardinality = ReferenceCardinality.OPTIONAL)
    volatile @Nullable ManagedDevices devices;

    Optional<DeviceInfo> find(String name) {
        return running().find(name).map(DeviceStates::info);
    }

    List<DeviceInfo> all() {
        return running().all().stream()
                .map(DeviceStates::info)
                .sorted(Comparator.comparing(DeviceInfo::name))
                .toList();
    }

    private ManagedDevices running() {
        return Objects.requireNonNullElse(devices, ManagedDevices.NONE);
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
