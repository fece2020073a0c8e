package io.tocsin.shell.devices;

import io.tocsin.internal.text.Texts;
import io.tocsin.query.NodeView;
import io.tocsin.shell.CommandFailedException;
import io.tocsin.shell.ConditionPoller;
import io.tocsin.shell.TocsinCommand;
import io.tocsin.shell.output.CommandOutput;
import java.nio.file.Files;
import java.util.List;
import java.util.Optional;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.lifecycle.Service;

/** Implements {@code tocsin:device-remove}, which deletes a device's file and its stored password. */
@Service
@Command(
        scope = "tocsin",
        name = "device-remove",
        description = "Removes a device's configuration file. Its stored events stay.")
public final class DeviceRemoveCommand extends TocsinCommand {
    @Argument(name = "name", description = "Devices from tocsin:devices", required = true, multiValued = true)
    @Completion(DeviceCompleter.class)
    List<String> names = List.of();

    @Override
    protected void run(NodeView caller, CommandOutput console) throws InterruptedException {
        caller.requireAdmin("remove devices");
        refuseLateOptions(names);
        DeviceFiles files = new DeviceFiles(node.etc());
        for (String name : names) {
            if (!Files.exists(files.configuration(name))) {
                throw new CommandFailedException(origin(caller, name)
                        .map(origin -> withoutFile(name, origin))
                        .orElse("there is no device " + Texts.quote(name) + "; tocsin:devices lists them"));
            }
        }
        names.forEach(files::remove);
        ConditionPoller.until(() ->
                names.stream().noneMatch(name -> origin(caller, name).equals(Optional.of(DeviceFiles.fileName(name)))));
        for (String name : names) {
            console.line(origin(caller, name)
                    .filter(origin -> !origin.equals(DeviceFiles.fileName(name)))
                    .map(origin -> "Removed the file of " + name + ". The device now comes from "
                            + Texts.printable(origin) + ".")
                    .orElse("Removed " + name + ". Its stored events stay in stream NETCONF."));
        }
    }

    private static String withoutFile(String name, String origin) {
        String advice = origin.equals(DeviceFiles.fileName(name))
                ? "remove it with config:delete io.tocsin.device~" + name
                : "it comes from " + origin + ", so remove it there";
        return "device " + name + " has no file in etc/; " + advice + ", or pause it with tocsin:device-disable";
    }

    private static Optional<String> origin(NodeView caller, String name) {
        return caller.device(name).map(device -> device.status().origin());
    }
}
