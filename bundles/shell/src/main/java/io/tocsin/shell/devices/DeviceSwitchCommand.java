package io.tocsin.shell.devices;

import io.tocsin.internal.status.ManagedDevice;
import io.tocsin.internal.text.GlobPatterns;
import io.tocsin.internal.text.Texts;
import io.tocsin.query.NodeView;
import io.tocsin.shell.CommandFailedException;
import io.tocsin.shell.TocsinCommand;
import io.tocsin.shell.output.CommandOutput;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Completion;

/** What {@code tocsin:device-disable} and {@code tocsin:device-enable} share. */
public abstract class DeviceSwitchCommand extends TocsinCommand {
    @Argument(
            name = "name",
            description = "Devices from tocsin:devices; * stands for any characters",
            required = true,
            multiValued = true)
    @Completion(DeviceCompleter.class)
    List<String> names = List.of();

    private final boolean enable;

    DeviceSwitchCommand(boolean enable) {
        this.enable = enable;
    }

    @Override
    protected final void run(NodeView caller, CommandOutput console) throws InterruptedException {
        caller.requireAdmin(enable ? "enable devices" : "disable devices");
        refuseLateOptions(names);
        for (Map.Entry<String, ManagedDevice> device : find(caller).entrySet()) {
            if (Thread.interrupted()) {
                throw new InterruptedException();
            }
            setEnabled(device.getValue(), enable);
            String name = Texts.printable(device.getKey());
            console.line(
                    enable
                            ? "Enabled " + name + ". It catches up on what the device can replay."
                            : "Disabled " + name + ", until tocsin:device-enable.");
        }
    }

    static void setEnabled(ManagedDevice device, boolean enable) {
        try {
            device.setEnabled(enable);
        } catch (IOException e) {
            throw new CommandFailedException("cannot " + (enable ? "enable " : "disable ")
                    + device.status().name() + ": " + e.getMessage());
        }
    }

    /** Finds them all first, so that one wrong name changes nothing. */
    private Map<String, ManagedDevice> find(NodeView caller) {
        Map<String, ManagedDevice> all = caller.managedDevices();
        Map<String, ManagedDevice> found = new TreeMap<>();
        for (String glob : names) {
            Map<String, ManagedDevice> matching = new HashMap<>(all);
            matching.keySet().removeIf(name -> !GlobPatterns.matches(glob, name));
            if (matching.isEmpty()) {
                throw new CommandFailedException(
                        "there is no device " + Texts.quote(glob) + "; tocsin:devices lists them");
            }
            found.putAll(matching);
        }
        return found;
    }
}
