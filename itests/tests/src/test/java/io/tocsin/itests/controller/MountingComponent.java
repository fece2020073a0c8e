package io.tocsin.itests.controller;

import io.tocsin.api.device.DeviceDefinition;
import io.tocsin.api.device.DeviceRegistry;

/** Stands for another controller's bundle. {@code InventoryIT} packs it into one. */
public final class MountingComponent {
    private final DeviceRegistry registry;

    public MountingComponent(DeviceRegistry registry) {
        this.registry = registry;
    }

    public void mount(String name, String address, String username, String password) {
        registry.add(DeviceDefinition.of(name)
                .host(address)
                .login(username, password)
                .label("site", "Oslo"));
    }

    public String describe(String name) {
        return registry.device(name)
                .map(device -> device.state() + " " + device.labels())
                .orElse("absent");
    }
}
