package io.tocsin.shell.status;

import io.tocsin.internal.log.LogStatus;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.shell.ShellUser;
import io.tocsin.shell.TocsinCommand;
import io.tocsin.shell.output.CommandOutput;
import io.tocsin.shell.output.JsonObject;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.completers.StringsCompleter;

/** {@code tocsin:status}. */
@Service
@Command(
        scope = "tocsin",
        name = "status",
        description = "Shows rates, lag, disk use and all that is wrong, on one screen.",
        detailedDescription = "It takes a second, over which it measures the rates.")
public final class StatusCommand extends TocsinCommand {
    @Option(name = "--watch", description = "Updates each second until Ctrl-C, with a sparkline for each busy device")
    boolean watch;

    @Option(name = "--format", description = "table, or json for one object a line")
    @Completion(
            value = StringsCompleter.class,
            values = {"table", "json"})
    String format = "table";

    @Override
    protected void run(ShellUser caller, CommandOutput console) throws InterruptedException {
        boolean asJson = choice("--format", format, "table", "json").equals("json");
        EventRates rates = new EventRates(StatusSnapshot.take(node, caller));
        do {
            TimeUnit.SECONDS.sleep(1);
            StatusSnapshot now = StatusSnapshot.take(node, caller);
            rates.add(now);
            if (asJson) {
                console.json(json(now, rates));
            } else if (watch) {
                console.frame(StatusText.live(now, rates, console));
            } else {
                StatusText.once(now, rates, console).forEach(console::line);
            }
            console.flush();
        } while (watch && !console.isClosed());
    }

    private static JsonObject json(StatusSnapshot now, EventRates rates) {
        Map<DeviceStatus.State, Long> states = now.states();
        JsonObject devices = new JsonObject();
        for (DeviceStatus.State state : DeviceStatus.State.values()) {
            devices.put(state.name().toLowerCase(Locale.ROOT), states.getOrDefault(state, 0L));
        }
        return new JsonObject()
                .put("time", now.time())
                .put("eventsPerSecond", Math.round(rates.total().last() * 10) / 10.0)
                .put("store", now.log().map(StatusCommand::json))
                .put("devices", devices)
                .put("streams", now.registry().map(StatusSnapshot.Registry::streams))
                .put(
                        "subscriptions",
                        now.registry().map(registry -> registry.subscriptions().size()))
                .put("lagSeconds", now.registry().map(StatusSnapshot.Registry::lag))
                .put("server", now.server().map(StatusSnapshot.Server::address))
                .put("sessions", now.server().map(StatusSnapshot.Server::sessions))
                .put(
                        "problems",
                        Stream.concat(now.problems().stream(), now.deviceTroubles().stream())
                                .toList());
    }

    private static JsonObject json(LogStatus log) {
        return new JsonObject()
                .put("location", log.location())
                .put("created", log.created())
                .put("aged", log.aged())
                .put("events", log.events())
                .put("bytes", log.bytes())
                .put("maxBytes", log.maxBytes() == 0 ? null : log.maxBytes());
    }
}
