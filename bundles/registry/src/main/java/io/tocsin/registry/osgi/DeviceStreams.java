package io.tocsin.registry.osgi;

import io.tocsin.api.Registration;
import io.tocsin.registry.StreamCatalog;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Keeps the two streams of each configured device. They follow the device's definition and not its collector, so
 * subscribers notice neither a change of the device's settings nor a restart of the southbound bundle.
 */
final class DeviceStreams {

    private final StreamCatalog catalog;
    private final Map<String, Registration> streamsByDevice = new HashMap<>();

    DeviceStreams(StreamCatalog catalog) {
        this.catalog = catalog;
    }

    void update(Set<String> devices) {
        for (String name : List.copyOf(streamsByDevice.keySet())) {
            if (!devices.contains(name)) {
                Objects.requireNonNull(streamsByDevice.remove(name)).close();
            }
        }
        for (String name : devices) {
            streamsByDevice.computeIfAbsent(name, catalog::addDevice);
        }
    }
}
