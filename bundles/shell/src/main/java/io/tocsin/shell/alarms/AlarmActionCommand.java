package io.tocsin.shell.alarms;

import io.tocsin.internal.alarm.AlarmView;
import io.tocsin.query.NodeView;
import io.tocsin.runtime.Failures;
import io.tocsin.shell.CommandFailedException;
import io.tocsin.shell.TocsinCommand;
import io.tocsin.shell.output.CommandOutput;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Completion;

/** A command that does one thing to each of some alarms. An id that is wrong does not keep it from the others. */
public abstract class AlarmActionCommand extends TocsinCommand {
    @Argument(
            name = "id",
            description = "One or more ids from tocsin:alarms",
            required = true,
            multiValued = true,
            valueToShowInHelp = "")
    @Completion(AlarmIdCompleter.class)
    List<String> ids = List.of();

    private final String verb;
    private final String done;

    AlarmActionCommand(String verb, String done) {
        this.verb = verb;
        this.done = done;
    }

    abstract CompletableFuture<Void> act(AlarmView alarms, String id);

    @Override
    protected final void run(NodeView caller, CommandOutput console) throws InterruptedException {
        caller.requireAdmin(verb + " alarms");
        refuseLateOptions(ids);
        AlarmView alarms = caller.alarms();
        List<String> refusals = new ArrayList<>();
        for (String id : ids) {
            try {
                act(alarms, id).get();
                console.line(done + " alarm " + id + ".");
            } catch (NoSuchElementException e) {
                refusals.add(e.getMessage());
            } catch (ExecutionException e) {
                throw new CommandFailedException(
                        "alarm " + id + ": " + Failures.rootCause(e).getMessage());
            }
        }
        if (!refusals.isEmpty()) {
            throw new CommandFailedException(String.join("; ", refusals) + "; tocsin:alarms lists the active ones");
        }
    }
}
