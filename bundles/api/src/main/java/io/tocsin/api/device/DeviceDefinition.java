package io.tocsin.api.device;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/**
 * Defines a device by the keys that its configuration file would have. Tocsin keeps them in memory and never writes
 * them to {@code etc/}. It is immutable: each method that sets something returns a copy.
 */
public final class DeviceDefinition {
    private final String name;
    private final Map<String, String> keys;

    private DeviceDefinition(String name, Map<String, String> keys) {
        this.name = Objects.requireNonNull(name, "name");
        this.keys = Map.copyOf(keys);
    }

    /** Starts the definition of a device. Its name is the source of its events. */
    public static DeviceDefinition of(String name) {
        return new DeviceDefinition(name, Map.of());
    }

    /** Sets where the device is: a name or an address, followed by {@code :PORT} unless that is 830. */
    public DeviceDefinition host(String host) {
        return with("host", host);
    }

    /** Sets the user to log in as, and the password. */
    public DeviceDefinition login(String username, String password) {
        return with("username", username).with("password", password);
    }

    /** Sets a label, by which streams, access rules and push subscriptions can choose the device. */
    public DeviceDefinition label(String key, String value) {
        return with("label." + key, value);
    }

    /** Sets any key of a device's file, such as {@code streams} or {@code key.file}. */
    public DeviceDefinition with(String key, String value) {
        Map<String, String> changed = new HashMap<>(keys);
        changed.put(key, value);
        return new DeviceDefinition(name, changed);
    }

    /** Returns the device's name. */
    public String name() {
        return name;
    }

    /** Returns the keys that have been set, the password among them. */
    public Map<String, String> keys() {
        return keys;
    }

    /** Returns the name alone, so that no secret is printed. */
    @Override
    public String toString() {
        return name;
    }
}
