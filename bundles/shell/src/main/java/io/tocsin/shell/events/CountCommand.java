package io.tocsin.shell.events;

import io.tocsin.query.HumanUnits;
import io.tocsin.query.NodeView;
import io.tocsin.query.events.CountQuery;
import io.tocsin.query.events.CountRun;
import io.tocsin.query.events.EventCounts;
import io.tocsin.query.listing.Column;
import io.tocsin.runtime.Failures;
import io.tocsin.shell.CommandFailedException;
import io.tocsin.shell.output.CommandOutput;
import io.tocsin.shell.output.DisplayWidth;
import io.tocsin.shell.output.TextTable;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.completers.StringsCompleter;
import org.jspecify.annotations.Nullable;

/** Implements {@code tocsin:count}, which counts stored events. */
@Service
@Command(
        scope = "tocsin",
        name = "count",
        description = "Counts the stored events of a stream, in all or by source, type, time or a leaf.",
        detailedDescription = """
                tocsin:count --since 1h --by source --limit 10
                tocsin:count --since 1d --by hour device/edge-1
                tocsin:count --type link-state --by severity""")
public final class CountCommand extends QueryCommand {
    private static final int MAX_BAR_WIDTH = 30;

    @Option(
            name = "--by",
            description = "source, type, minute, hour, day, or a leaf's name; leaf:type means the leaf named type")
    @Completion(
            value = StringsCompleter.class,
            values = {"source", "type", "minute", "hour", "day", "severity"})
    @Nullable
    String by;

    @Option(name = "--limit", description = "Shows only the first so many rows")
    @Nullable
    String limit;

    @Option(name = "--format", description = "table; json: an object a line; csv: for spreadsheets")
    @Completion(
            value = StringsCompleter.class,
            values = {"table", "json", "csv"})
    String format = "table";

    @Override
    protected void run(NodeView caller, CommandOutput console) throws InterruptedException {
        CountQuery query = CountQuery.parse(
                options(Map.of("by", Optional.ofNullable(by), "limit", Optional.ofNullable(limit))),
                node.clock().instant());
        String outputFormat = choice("--format", format, "table", "json", "csv");
        try (CountRun run = open(caller, query.stream(), () -> query.start(caller, RECEIVER, Long.MAX_VALUE))) {
            await(run, console).ifPresent(counts -> print(counts, outputFormat, console));
        }
    }

    /** Returns empty if the reader has gone. */
    private Optional<EventCounts> await(CountRun run, CommandOutput console) throws InterruptedException {
        ScanProgress progress = new ScanProgress(console, node.clock(), () -> OptionalLong.of(run.scanned()));
        while (!console.isClosed()) {
            try {
                return Optional.of(run.result().get(POLL_INTERVAL.toMillis(), TimeUnit.MILLISECONDS));
            } catch (TimeoutException stillCounting) {
                progress.show();
                console.flush();
            } catch (ExecutionException e) {
                throw new CommandFailedException(
                        String.valueOf(Failures.rootCause(e).getMessage()));
            }
        }
        return Optional.empty();
    }

    private static void print(EventCounts counts, String format, CommandOutput console) {
        switch (format) {
            case "json" -> counts.json().forEach(console::json);
            case "csv" -> counts.csv().forEach(console::csv);
            default -> printTable(counts, console);
        }
        if (counts.losses() > 0) {
            console.note("The counts may be too low: events could not be read or judged in "
                    + HumanUnits.count(counts.losses(), "place") + ", which tocsin:replay shows as events-missed.");
        }
    }

    private static void printTable(EventCounts counts, CommandOutput console) {
        if (counts.by().isEmpty()) {
            console.line(Long.toString(counts.total()));
            return;
        }
        if (counts.rows().isEmpty()) {
            console.note("No events match.");
            return;
        }
        long largest =
                counts.rows().stream().mapToLong(EventCounts.Row::count).max().orElseThrow();
        String block = console.canShow("\u2588") ? "\u2588" : "#";
        List<Column<EventCounts.Row>> columns = List.of(
                Column.name(
                        counts.by().toUpperCase(Locale.ROOT),
                        row -> row.key()
                                .map(key -> key.isEmpty() ? "(empty)" : key)
                                .orElse("(none)")),
                Column.number("COUNT", row -> HumanUnits.count(row.count())));
        List<String> lines = TextTable.of(counts.rows(), columns).lines(console.width());
        int barWidth = console.isTerminal()
                ? Math.max(0, Math.min(MAX_BAR_WIDTH, console.width() - DisplayWidth.of(lines.get(0)) - 2))
                : 0;
        console.line(lines.get(0));
        for (int row = 0; row < counts.rows().size(); row++) {
            String bar = block.repeat(
                    (int) Math.ceil((double) barWidth * counts.rows().get(row).count() / largest));
            console.line((lines.get(row + 1) + "  " + bar).stripTrailing());
        }
        if (console.isTerminal()) {
            console.note(HumanUnits.count(counts.total(), "event") + " in all.");
        }
    }
}
