package io.tocsin.shell.events;

import io.tocsin.api.Subscription;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.query.NodeView;
import io.tocsin.query.events.EventQuery;
import io.tocsin.shell.CommandFailedException;
import io.tocsin.shell.output.CommandOutput;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.support.completers.FileCompleter;
import org.apache.karaf.shell.support.completers.StringsCompleter;
import org.jspecify.annotations.Nullable;

/** Serves as the base of {@code replay} and {@code tail}. It copies the events of a query to the output. */
abstract class ReadCommand extends QueryCommand {
    @Option(name = "--limit", description = "Ends after this many events")
    @Nullable
    String limit;

    @Option(
            name = "--format",
            description =
                    "table: a summary a line; json: an object a line; csv: for spreadsheets; xml: the notifications as stored",
            valueToShowInHelp = "table, or what the name of --output ends in")
    @Completion(
            value = StringsCompleter.class,
            values = {"table", "json", "xml", "csv"})
    @Nullable
    String format;

    @Option(name = "--output", description = "Writes to this file on the Karaf host, and shows progress (admin only)")
    @Completion(FileCompleter.class)
    @Nullable
    String output;

    @Option(name = "--force", description = "Lets --output overwrite a file")
    boolean force;

    abstract EventQuery.Mode mode();

    @Override
    protected final void run(NodeView caller, CommandOutput console) throws InterruptedException {
        EventQuery query = EventQuery.parse(
                mode(),
                options(Map.of("limit", Optional.ofNullable(limit))),
                node.clock().instant());
        String outputFormat =
                format == null ? impliedFormat() : choice("--format", format, "table", "json", "xml", "csv");
        if (output != null) {
            caller.requireAdmin("write files with --output");
        }
        try (EventHandoff handoff = open(caller, query.stream(), () -> new EventHandoff(query, caller));
                EventDestination destination = output == null
                        ? new ConsoleDestination(
                                console,
                                outputFormat,
                                new EventFormat(node.clock()).expecting(sources(caller, query)),
                                new ScanProgress(console, node.clock(), handoff::scanned))
                        : new FileDestination(file(output), force, outputFormat, console, node.clock())) {
            if (mode() == EventQuery.Mode.FOLLOW && console.isTerminal()) {
                console.note("Following " + query.stream() + "; Ctrl-C ends.");
            }
            boolean more = true;
            while (more && !console.isClosed()) {
                more = copyBatch(handoff.take(POLL_INTERVAL), destination);
            }
        }
    }

    /**
     * Writes a batch, and returns whether more may follow. This is a method of its own so that a batch, which may hold a
     * large event, is no longer referred to while the next is read.
     */
    private static boolean copyBatch(EventHandoff.Batch batch, EventDestination destination) {
        destination.write(batch.events());
        batch.termination().ifPresent(termination -> {
            if (termination.end() != Subscription.End.COMPLETE) {
                throw new CommandFailedException("the subscription has ended: " + termination.detail());
            }
            destination.complete();
        });
        return batch.termination().isEmpty();
    }

    private static List<String> sources(NodeView caller, EventQuery query) {
        return query.stream().contains("/")
                ? List.of(query.stream().substring(query.stream().indexOf('/') + 1))
                : caller.devices().stream()
                        .map(DeviceStatus::name)
                        .filter(query::includesSource)
                        .toList();
    }

    private String impliedFormat() {
        String name = output == null ? "" : output.toLowerCase(Locale.ROOT);
        return switch (name.substring(Math.max(0, name.lastIndexOf('.')))) {
            case ".json", ".jsonl", ".ndjson" -> "json";
            case ".xml" -> "xml";
            case ".csv" -> "csv";
            default -> "table";
        };
    }
}
