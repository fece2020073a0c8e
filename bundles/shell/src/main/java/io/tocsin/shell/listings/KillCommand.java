package io.tocsin.shell.listings;

import io.tocsin.query.NodeView;
import io.tocsin.shell.CommandFailedException;
import io.tocsin.shell.TocsinCommand;
import io.tocsin.shell.output.CommandOutput;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongPredicate;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.completers.StringsCompleter;

/**
 * The command {@code tocsin:kill}. The kind has to be named, because a session and a subscription can have the same id.
 */
@Service
@Command(
        scope = "tocsin",
        name = "kill",
        description = "Ends a subscription or a NETCONF session.",
        detailedDescription = "tocsin:kill subscription 12\ntocsin:kill session 3 4")
public final class KillCommand extends TocsinCommand {
    @Argument(name = "kind", description = "subscription or session", required = true)
    @Completion(
            value = StringsCompleter.class,
            values = {"subscription", "session"})
    String kind = "";

    @Argument(
            index = 1,
            name = "id",
            description = "One or more ids from tocsin:subscriptions or tocsin:sessions",
            multiValued = true,
            valueToShowInHelp = "")
    @Completion(IdCompleter.class)
    List<String> ids = List.of();

    @Override
    protected void run(NodeView caller, CommandOutput console) {
        caller.requireAdmin("end subscriptions and sessions");
        if (ids.isEmpty() || kind.matches("\\d+")) {
            String id = kind.matches("\\d+") ? kind : "ID";
            throw new CommandFailedException(
                    "say what to end: tocsin:kill subscription " + id + ", or tocsin:kill session " + id);
        }
        String what = choice("kind", kind, "subscription", "session");
        List<Long> numbers =
                ids.stream().map(id -> number("id", id, 0, Long.MAX_VALUE)).toList();
        LongPredicate kill = what.equals("session") ? node.sessions()::kill : caller.access()::kill;
        List<String> unknown = new ArrayList<>();
        for (long id : numbers) {
            if (kill.test(id)) {
                console.line("Ended " + what + " " + id + ".");
            } else {
                unknown.add(Long.toString(id));
            }
        }
        if (!unknown.isEmpty()) {
            throw new CommandFailedException(
                    "there is no " + what + " " + String.join(" or ", unknown) + "; tocsin:" + what + "s lists them");
        }
    }
}
