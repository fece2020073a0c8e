package io.tocsin.config;

import java.util.Collection;
import java.util.Map;

/**
 * Which configuration a component was given.
 *
 * @param pid the PID or, for one of many, the factory PID
 * @param name the {@code NAME} of {@code PID-NAME.cfg}; empty if there is only one of the kind
 */
public record ConfigFile(String pid, String name) {
    /** From a component's properties. */
    public static ConfigFile of(Map<String, ?> properties) {
        Object given = properties.get("service.pid");
        if (given instanceof Collection<?> merged) {
            given = merged.stream().findFirst().orElse(null);
        }
        String pid = String.valueOf(given != null ? given : properties.get("component.name"));
        if (properties.get("service.factoryPid") instanceof String factory && pid.length() > factory.length()) {
            return new ConfigFile(factory, pid.substring(factory.length() + 1));
        }
        return new ConfigFile(pid, "");
    }

    /** The file's name in {@code etc/}. */
    public String fileName() {
        return name.isEmpty() ? pid + ".cfg" : pid + "-" + name + ".cfg";
    }

    /** A mistake that is not about one key. */
    public ConfigException problem(String what) {
        return new ConfigException(fileName(), what);
    }
}
