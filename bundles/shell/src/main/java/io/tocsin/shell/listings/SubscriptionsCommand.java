package io.tocsin.shell.listings;

import io.tocsin.internal.access.SubscriptionProgress;
import io.tocsin.internal.access.SubscriptionStatus;
import io.tocsin.shell.ListCommand;
import io.tocsin.shell.ShellUser;
import io.tocsin.shell.output.HumanUnits;
import io.tocsin.shell.output.JsonObject;
import io.tocsin.shell.output.TextTable;
import java.util.List;
import java.util.Locale;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Service;

/** {@code tocsin:subscriptions}. */
@Service
@Command(
        scope = "tocsin",
        name = "subscriptions",
        description = "Lists the subscriptions of bundles, NETCONF clients and shells.",
        detailedDescription = "LAG is how long the oldest event that a subscriber has yet to get has been waiting."
                + " An admin sees all subscriptions, and other users their own. --format json adds the filters.")
public final class SubscriptionsCommand extends ListCommand<SubscriptionStatus> {
    @Override
    protected List<SubscriptionStatus> items(ShellUser caller) {
        return caller.view().subscriptions();
    }

    @Override
    protected TextTable table(List<SubscriptionStatus> subscriptions) {
        return TextTable.of(subscriptions)
                .number("ID", each -> Long.toString(each.id()))
                .name("STREAM", SubscriptionStatus::target)
                .text("RECEIVER", SubscriptionStatus::receiver)
                .text("USER", SubscriptionStatus::user)
                .text("DURABLE", each -> each.durableName().orElse(""))
                .name("STATE", each -> each.progress().state().name().toLowerCase(Locale.ROOT))
                .number("SENT", each -> HumanUnits.count(each.progress().sent()))
                .number("LAG", each -> HumanUnits.span(each.progress().lag()))
                .build();
    }

    @Override
    protected List<String> remarks(ShellUser caller, List<SubscriptionStatus> subscriptions) {
        return subscriptions.stream()
                .filter(each -> each.progress().errors() > 0)
                .map(each -> each.id() + ": the consumer threw "
                        + HumanUnits.count(each.progress().errors(), "exception") + "; see log:display")
                .toList();
    }

    @Override
    protected JsonObject json(SubscriptionStatus subscription) {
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
    protected String whenEmpty() {
        return "No subscriptions.";
    }

    @Override
    protected List<String> fileKinds() {
        return List.of("export-", "forward-");
    }
}
