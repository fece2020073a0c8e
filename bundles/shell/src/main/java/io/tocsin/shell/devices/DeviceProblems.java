package io.tocsin.shell.devices;

import io.tocsin.config.ConfigException;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.text.Texts;
import io.tocsin.shell.NodeServices;
import io.tocsin.shell.ShellUser;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** What is wrong with devices, in sentences. */
public final class DeviceProblems {
    private DeviceProblems() {}

    /** Each device's last error, and its refusals of single subscriptions. */
    public static List<String> of(List<DeviceStatus> devices) {
        List<String> troubles = new ArrayList<>();
        for (DeviceStatus device : devices) {
            device.error().ifPresent(error -> troubles.add(device.name() + ": " + error));
            for (DeviceStatus.Feed feed : device.feeds()) {
                feed.error()
                        .filter(error -> !device.error().orElse("").contains(error))
                        .ifPresent(error -> troubles.add(device.name() + ", " + feed.name() + ": " + error));
            }
        }
        return troubles;
    }

    /** Word of the devices that have a file but are not running, which would otherwise just be missing. */
    public static List<String> idle(NodeServices node, ShellUser caller, List<DeviceStatus> running) {
        if (!caller.isAdmin()) {
            return List.of();
        }
        Set<String> wrong =
                caller.problems().stream().map(ConfigException::file).collect(Collectors.toSet());
        Set<String> idle = new TreeSet<>(new DeviceFiles(node.etc()).names());
        idle.removeIf(name -> name.isEmpty() || wrong.contains(DeviceFiles.fileName(name)));
        running.forEach(device -> idle.remove(device.name()));
        if (idle.isEmpty()) {
            return List.of();
        }
        String names = Texts.shorten(String.join(", ", idle), 100);
        return List.of("Configured but not running: " + names
                + ". Devices need bundle io.tocsin.southbound and the store to be started.");
    }
}
