package io.tocsin.query;

import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.text.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Says in sentences what is wrong with devices. */
public final class DeviceProblems {
    private DeviceProblems() {}

    /** Returns each device's last error, and each subscription that a device refuses. */
    public static List<String> of(List<DeviceStatus> devices) {
        List<String> problems = new ArrayList<>();
        for (DeviceStatus device : devices) {
            device.error().ifPresent(error -> problems.add(device.name() + ": " + error));
            for (DeviceStatus.Feed feed : device.feeds()) {
                feed.error()
                        .filter(error -> !device.error().orElse("").contains(error))
                        .ifPresent(error -> problems.add(device.name() + ", " + feed.name() + ": " + error));
            }
        }
        return problems;
    }

    /** Names the devices that have a file but are not running. They would otherwise just be missing from the list. */
    public static List<String> idle(NodeView view, List<DeviceStatus> running) {
        if (!view.isAdmin()) {
            return List.of();
        }
        Set<String> wrong =
                view.configProblems().stream().map(ConfigException::file).collect(Collectors.toSet());
        Set<String> idle = new TreeSet<>(view.node().configuredDevices());
        idle.removeIf(name -> name.isEmpty() || wrong.contains(new ConfigFile("io.tocsin.device", name).fileName()));
        running.forEach(device -> idle.remove(device.name()));
        if (idle.isEmpty()) {
            return List.of();
        }
        String names = Texts.shorten(String.join(", ", idle), 100);
        return List.of("Configured but not running: " + names
                + ". Devices need bundle io.tocsin.southbound and the store to be started.");
    }
}
