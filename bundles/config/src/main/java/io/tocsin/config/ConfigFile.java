package io.tocsin.config;

import java.util.Collection;
import java.util.Map;

/**
 * Identifies one configuration, which usually is a file in {@code etc/}.
 *
 * @param pid the kind of configuration, such as {@code io.tocsin.device}
 * @param name the {@code NAME} of {@code PID-NAME.cfg}; empty if there is only one of the kind
 * @param origin where the operator finds it, such as a file's name or a line of an inventory; messages start with this
 */
public record ConfigFile(String pid, String name, String origin) {
    /** Identifies the configuration that is in the file with the usual name. */
    public ConfigFile(String pid, String name) {
        this(pid, name, fileName(pid, name));
    }

    /** Identifies a configuration by the properties that Configuration Admin adds to it. */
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

    /** Returns the usual name of the file in {@code etc/}, whether or not the configuration came from there. */
    public String fileName() {
        return fileName(pid, name);
    }

    private static String fileName(String pid, String name) {
        return name.isEmpty() ? pid + ".cfg" : pid + "-" + name + ".cfg";
    }

    /** Describes a mistake that is not about one key. */
    public ConfigException problem(String what) {
        return new ConfigException(origin, what);
    }

    /** Describes a trouble that may pass, such as a port in use. A file that fails with it is applied again. */
    public ConfigException temporaryProblem(String what) {
        return new ConfigException(origin, what, ConfigException.Type.TEMPORARY);
    }

    /** Describes something that is probably a mistake, but does not stop the file from running. */
    public ConfigException hint(String what) {
        return new ConfigException(origin, what, ConfigException.Type.HINT);
    }
}
