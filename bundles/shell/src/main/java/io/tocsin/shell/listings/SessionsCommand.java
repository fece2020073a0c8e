package io.tocsin.shell.listings;

import io.tocsin.internal.status.SessionStatus;
import io.tocsin.shell.Caller;
import io.tocsin.shell.ListCommand;
import io.tocsin.shell.output.Amounts;
import io.tocsin.shell.output.Json;
import io.tocsin.shell.output.Table;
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
    protected List<SessionStatus> items(Caller caller) {
        return caller.sessions(node.sessions());
    }

    @Override
    protected Table table(List<SessionStatus> sessions) {
        Instant now = node.clock().instant();
        return Table.of(sessions)
                .number("ID", each -> Long.toString(each.id()))
                .name("USER", SessionStatus::user)
                .name("ADDRESS", SessionStatus::address)
                .number("FOR", each -> Amounts.age(each.since(), now))
                .number("RPCS", each -> Amounts.count(each.rpcs()))
                .number("SENT", each -> Amounts.count(each.notifications()))
                .text(
                        "SUBSCRIPTIONS",
                        each -> each.subscriptions().stream()
                                .map(String::valueOf)
                                .collect(Collectors.joining(",")))
                .build();
    }

    @Override
    protected Json json(SessionStatus client) {
        return new Json()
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
