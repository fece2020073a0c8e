package io.tocsin.shell.devices;

import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Service;

/** Implements {@code tocsin:device-disable}. */
@Service
@Command(
        scope = "tocsin",
        name = "device-disable",
        description = "Stops collecting from devices, wherever they are defined. It lasts across restarts.")
public final class DeviceDisableCommand extends DeviceSwitchCommand {
    public DeviceDisableCommand() {
        super(false);
    }
}
