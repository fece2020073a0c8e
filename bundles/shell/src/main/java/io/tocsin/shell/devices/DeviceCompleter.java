package io.tocsin.shell.devices;

import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.query.NodeView;
import io.tocsin.shell.NameCompleter;
import java.util.stream.Stream;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.api.console.CommandLine;

/** Completes the names of devices. */
@Service
public final class DeviceCompleter extends NameCompleter {
    @Override
    protected Stream<String> names(NodeView caller, CommandLine line) {
        return caller.devices().stream().map(DeviceStatus::name);
    }
}
