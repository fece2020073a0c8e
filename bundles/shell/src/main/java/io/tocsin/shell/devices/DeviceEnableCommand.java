package io.tocsin.shell.devices;

import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Service;

/** Implements {@code tocsin:device-enable}. */
@Service
@Command(
        scope = "tocsin",
        name = "device-enable",
        description = "Collects from disabled devices again, and replays what they kept meanwhile.")
public final class DeviceEnableCommand extends DeviceSwitchCommand {
    public DeviceEnableCommand() {
        super(true);
    }
}
