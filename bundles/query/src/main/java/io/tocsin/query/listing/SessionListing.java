package io.tocsin.query.listing;

import io.tocsin.internal.status.SessionStatus;
import io.tocsin.json.JsonObject;
import io.tocsin.query.HumanUnits;
import io.tocsin.query.NodeView;
import java.time.Instant;
import java.util.List;
import java.util.stream.Collectors;
import org.osgi.service.component.annotations.Component;

/** The listing of sessions. */
@Component
public final class SessionListing implements Listing<SessionStatus> {
    @Override
    public String name() {
        return "sessions";
    }

    @Override
    public String description() {
        return "Lists the sessions of NETCONF clients.";
    }

    @Override
    public String details() {
        return "An admin sees all sessions, and other users their own.";
    }

    @Override
    public List<SessionStatus> items(NodeView view, ListingArguments arguments) {
        return view.sessions();
    }

    @Override
    public List<Column<SessionStatus>> columns(Instant now) {
        return List.of(
                Column.number("ID", each -> Long.toString(each.id())),
                Column.name("USER", SessionStatus::user),
                Column.name("ADDRESS", SessionStatus::address),
                Column.number("FOR", each -> HumanUnits.age(each.since(), now)),
                Column.number("RPCS", each -> HumanUnits.count(each.rpcs())),
                Column.number("SENT", each -> HumanUnits.count(each.notifications())),
                Column.text(
                        "SUBSCRIPTIONS",
                        each -> each.subscriptions().stream()
                                .map(String::valueOf)
                                .collect(Collectors.joining(","))));
    }

    @Override
    public JsonObject json(SessionStatus client) {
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
    public String whenEmpty(NodeView view) {
        return "No sessions. The NETCONF server listens on "
                + view.node().sessions().address() + ".";
    }

    @Override
    public List<String> fileKinds() {
        return List.of("server", "access-");
    }
}
