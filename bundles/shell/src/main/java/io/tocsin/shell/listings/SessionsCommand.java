package io.tocsin.shell.listings;

import io.tocsin.internal.status.SessionStatus;
import io.tocsin.shell.ListCommand;
import io.tocsin.shell.ShellUser;
import io.tocsin.shell.output.HumanUnits;
import io.tocsin.shell.output.JsonObject;
import io.tocsin.shell.output.TextTable;
import java.time.Instant;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Service;

/** {@code tocsin:sessions}. */
@Service
@Command(
        scope = "tocsin",
        name = "sessions",
        description = "Lists the sessions of NETCONF clients.",
        detailedDescription = "An admin sees all sessions, and other users their own.")
public final class SessionsCommand extends ListCommand<SessionStatus> {
    @Override
    protected List<SessionStatus> items(ShellUser caller) {
        return caller.sessions(node.sessions());
    }

    @Override
    protected TextTable table(List<SessionStatus> sessions) {
        Instant now = node.clock().instant();
        return TextTable.of(sessions)
                .number("ID", each -> Long.toString(each.id()))
                .name("USER", SessionStatus::user)
                .name("ADDRESS", SessionStatus::address)
                .number("FOR", each -> HumanUnits.age(each.since(), now))
                .number("RPCS", each -> HumanUnits.count(each.rpcs()))
                .number("SENT", each -> HumanUnits.count(each.notifications()))
                .text(
                        "SUBSCRIPTIONS",
                        each -> each.subscriptions().stream()
                                .map(String::valueOf)
                                .collect(Collectors.joining(",")))
                .build();
    }

    @Override
    protected JsonObject json(SessionStatus client) {
        return new JsonObject()
                .put("id", client.id())
                .put("user", client.user())
                .put("address", client.address())
                .put("since", client.since())
                .put("rpcs", client.rpcs())
                .put("notifications", client.notifications())
                .put("subscriptions", client.subscriptions());
    }

    @Override
    protected String whenEmpty() {
        return "No sessions. The NETCONF server listens on " + node.sessions().address() + ".";
    }

    @Override
    protected List<String> fileKinds() {
        return List.of("server", "access-");
    }
}
