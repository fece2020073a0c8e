package io.tocsin.query.listing;

import io.tocsin.internal.access.SubscriptionProgress;
import io.tocsin.internal.access.SubscriptionStatus;
import io.tocsin.json.JsonObject;
import io.tocsin.query.HumanUnits;
import io.tocsin.query.NodeView;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import org.osgi.service.component.annotations.Component;

/** The listing of subscriptions. */
@Component
public final class SubscriptionListing implements Listing<SubscriptionStatus> {
    @Override
    public String name() {
        return "subscriptions";
    }

    @Override
    public String description() {
        return "Lists the subscriptions of bundles, NETCONF clients and shells.";
    }

    @Override
    public String details() {
        return "LAG is how long the oldest event that a subscriber has yet to get has been waiting."
                + " An admin sees all subscriptions, and other users their own. --format json adds the filters.";
    }

    @Override
    public List<SubscriptionStatus> items(NodeView view, ListingArguments arguments) {
        return view.access().subscriptions();
    }

    @Override
    public List<Column<SubscriptionStatus>> columns(Instant now) {
        return List.of(
                Column.number("ID", subscription -> Long.toString(subscription.id())),
                Column.name("STREAM", SubscriptionStatus::target),
                Column.text("RECEIVER", SubscriptionStatus::receiver),
                Column.text("USER", SubscriptionStatus::user),
                Column.text(
                        "DURABLE", subscription -> subscription.durableName().orElse("")),
                Column.name(
                        "STATE",
                        subscription -> subscription.progress().state().name().toLowerCase(Locale.ROOT)),
                Column.number(
                        "SENT",
                        subscription -> HumanUnits.count(subscription.progress().sent())),
                Column.number(
                        "LAG",
                        subscription -> HumanUnits.span(subscription.progress().lag())));
    }

    @Override
    public List<String> remarks(NodeView view, List<SubscriptionStatus> subscriptions) {
        return subscriptions.stream()
                .filter(subscription -> subscription.progress().errors() > 0)
                .map(subscription -> subscription.id() + ": the consumer threw "
                        + HumanUnits.count(subscription.progress().errors(), "exception") + "; see log:display")
                .toList();
    }

    @Override
    public JsonObject json(SubscriptionStatus subscription) {
        SubscriptionProgress progress = subscription.progress();
        return new JsonObject()
                .put("id", subscription.id())
                .put("stream", subscription.target())
                .put("receiver", subscription.receiver())
                .put("user", subscription.user().isEmpty() ? null : subscription.user())
                .put("durable", subscription.durableName())
                .put("filter", subscription.filter().map(FilterFormat::json))
                .put("state", progress.state())
                .put("sent", progress.sent())
                .put("excluded", progress.excluded())
                .put("errors", progress.errors())
                .put("lagSeconds", progress.lag());
    }

    @Override
    public String whenEmpty(NodeView view) {
        return "No subscriptions.";
    }

    @Override
    public List<String> fileKinds() {
        return List.of("export-", "forward-");
    }
}
