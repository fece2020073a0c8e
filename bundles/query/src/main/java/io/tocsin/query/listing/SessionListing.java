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
                Column.number("ID", session -> Long.toString(session.id())),
                Column.name("USER", SessionStatus::user),
                Column.name("ADDRESS", SessionStatus::address),
                Column.number("FOR", session -> HumanUnits.age(session.since(), now)),
                Column.number("RPCS", session -> HumanUnits.count(session.rpcs())),
                Column.number("SENT", session -> HumanUnits.count(session.notifications())),
                Column.text(
                        "SUBSCRIPTIONS",
                        session -> session.subscriptions().stream()
                                .map(String::valueOf)
                                .collect(Collectors.joining(","))));
    }

    @Override
    public JsonObject json(SessionStatus session) {
        return new JsonObject()
                .put("id", session.id())
                .put("user", session.user())
                .put("address", session.address())
                .put("since", session.since())
                .put("rpcs", session.rpcs())
                .put("notifications", session.notifications())
                .put("subscriptions", session.subscriptions());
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
