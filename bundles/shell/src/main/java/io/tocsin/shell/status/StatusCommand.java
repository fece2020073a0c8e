package io.tocsin.shell.status;

import io.tocsin.query.NodeView;
import io.tocsin.query.status.EventRates;
import io.tocsin.query.status.StatusJson;
import io.tocsin.query.status.StatusSnapshot;
import io.tocsin.shell.TocsinCommand;
import io.tocsin.shell.output.CommandOutput;
import io.tocsin.shell.output.QuitKey;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.completers.StringsCompleter;

/** The command {@code tocsin:status}, which compares two snapshots to find the rates. */
@Service
@Command(
        scope = "tocsin",
        name = "status",
        description = "Shows rates, lag, disk use and all that is wrong, on one screen.",
        detailedDescription = "It takes a second, over which it measures the rates.")
public final class StatusCommand extends TocsinCommand {
    @Option(
            name = "--watch",
            description = "Updates each second until q or Ctrl-C, with a sparkline for each busy device")
    boolean watch;

    @Option(name = "--format", description = "table, or json for one object a line")
    @Completion(
            value = StringsCompleter.class,
            values = {"table", "json"})
    String format = "table";

    @Override
    protected void run(NodeView caller, CommandOutput console) throws InterruptedException {
        boolean asJson = choice("--format", format, "table", "json").equals("json");
        EventRates rates = new EventRates(StatusSnapshot.take(caller));
        if (!watch) {
            TimeUnit.SECONDS.sleep(1);
            show(caller, rates, asJson, console);
            return;
        }
        try (QuitKey quit = console.quitKey()) {
            while (!console.isClosed() && !quit.isPressedWithin(Duration.ofSeconds(1))) {
                show(caller, rates, asJson, console);
            }
        }
    }

    private void show(NodeView caller, EventRates rates, boolean asJson, CommandOutput console) {
        StatusSnapshot snapshot = StatusSnapshot.take(caller);
        rates.add(snapshot);
        if (asJson) {
            console.json(StatusJson.of(snapshot, rates));
        } else if (watch) {
            console.frame(StatusText.live(snapshot, rates, console));
        } else {
            StatusText.once(snapshot, rates, console).forEach(console::line);
        }
        console.flush();
    }
}
