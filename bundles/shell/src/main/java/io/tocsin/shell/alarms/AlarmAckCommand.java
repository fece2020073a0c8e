package io.tocsin.shell.alarms;

import io.tocsin.internal.alarm.AlarmView;
import java.util.concurrent.CompletableFuture;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Service;

/** The command {@code tocsin:alarm-ack}. */
@Service
@Command(
        scope = "tocsin",
        name = "alarm-ack",
        description = "Acknowledges alarms in your name, until they are raised anew.")
public final class AlarmAckCommand extends AlarmActionCommand {
    public AlarmAckCommand() {
        super("acknowledge", "Acknowledged");
    }

    @Override
    CompletableFuture<Void> act(AlarmView alarms, String id) {
        return alarms.acknowledge(id);
    }
}
