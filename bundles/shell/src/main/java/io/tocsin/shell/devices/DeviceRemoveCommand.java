package io.tocsin.shell.devices;

import io.tocsin.internal.text.Texts;
import io.tocsin.query.NodeView;
import io.tocsin.shell.CommandFailedException;
import io.tocsin.shell.ConditionPoller;
import io.tocsin.shell.TocsinCommand;
import io.tocsin.shell.output.CommandOutput;
import java.nio.file.Files;
import java.util.List;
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
                throw new CommandFailedException(
                        caller.device(name).isPresent()
                                ? "device " + name
                                        + " has no file in etc/; remove it where it is defined, such as with config:delete io.tocsin.device~"
                                        + name
                                : "there is no device " + Texts.quote(name) + "; tocsin:devices lists them");
            }
        }
        names.forEach(files::remove);
        ConditionPoller.until(
                () -> names.stream().allMatch(name -> caller.device(name).isEmpty()));
        names.forEach(name -> console.line("Removed " + name + ". Its stored events stay in stream NETCONF."));
    }
}
