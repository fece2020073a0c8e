package io.tocsin.shell.alarms;

import io.tocsin.internal.alarm.AlarmView;
import java.util.concurrent.CompletableFuture;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Service;

/** The command {@code tocsin:alarm-clear}. */
@Service
@Command(
        scope = "tocsin",
        name = "alarm-clear",
        description = "Clears alarms in your name. A further event can raise them again.")
public final class AlarmClearCommand extends AlarmActionCommand {
    public AlarmClearCommand() {
        super("clear", "Cleared");
    }

    @Override
    CompletableFuture<Void> act(AlarmView alarms, String id) {
        return alarms.clear(id);
    }
}
