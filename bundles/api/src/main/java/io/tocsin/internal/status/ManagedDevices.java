package io.tocsin.internal.status;

import java.util.Collection;
import java.util.List;
import java.util.Optional;

/**
 * The devices that the collector lists, invalid and disabled ones included. They are one service and not one each,
 * because Karaf's JMX goes through all services at each registration, which takes minutes for thousands of devices.
 */
@FunctionalInterface
public interface ManagedDevices {
    /** Stands in while the collector is not running. */
    ManagedDevices NONE = List::of;

    /** Returns the devices in no order, one for each name. Going through them is safe while they change. */
    Collection<ManagedDevice> all();

    default Optional<ManagedDevice> find(String name) {
        return all().stream()
                .filter(device -> device.status().name().equals(name))
                .findFirst();
    }
}
