package io.tocsin.shell.status;

import io.tocsin.internal.log.LogStatus;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.shell.Caller;
import io.tocsin.shell.TocsinCommand;
import io.tocsin.shell.output.Console;
import io.tocsin.shell.output.Json;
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
    protected void run(Caller caller, Console console) throws InterruptedException {
        boolean asJson = choice("--format", format, "table", "json").equals("json");
        Rates rates = new Rates(Snapshot.take(node, caller));
        do {
            TimeUnit.SECONDS.sleep(1);
            Snapshot now = Snapshot.take(node, caller);
            rates.add(now);
            if (asJson) {
                console.json(json(now, rates));
            } else if (watch) {
                console.frame(Overview.live(now, rates, console));
            } else {
                Overview.once(now, rates, console).forEach(console::line);
            }
            console.flush();
        } while (watch && !console.isClosed());
    }

    private static Json json(Snapshot now, Rates rates) {
        Map<DeviceStatus.State, Long> states = now.states();
        Json devices = new Json();
        for (DeviceStatus.State state : DeviceStatus.State.values()) {
            devices.put(state.name().toLowerCase(Locale.ROOT), states.getOrDefault(state, 0L));
        }
        return new Json()
                .put("time", now.time())
                .put("eventsPerSecond", Math.round(rates.total().last() * 10) / 10.0)
                .put("store", now.log().map(StatusCommand::json))
                .put("devices", devices)
                .put("streams", now.registry().map(Snapshot.Registry::streams))
                .put(
                        "subscriptions",
                        now.registry().map(registry -> registry.subscriptions().size()))
                .put("lagSeconds", now.registry().map(Snapshot.Registry::lag))
                .put("server", now.server().map(Snapshot.Server::address))
                .put("sessions", now.server().map(Snapshot.Server::sessions))
                .put(
                        "problems",
                        Stream.concat(now.problems().stream(), now.deviceTroubles().stream())
                                .toList());
    }

    private static Json json(LogStatus log) {
        return new Json()
                .put("location", log.location())
                .put("created", log.created())
                .put("aged", log.aged())
                .put("events", log.events())
                .put("bytes", log.bytes())
                .put("maxBytes", log.maxBytes() == 0 ? null : log.maxBytes());
    }
}
