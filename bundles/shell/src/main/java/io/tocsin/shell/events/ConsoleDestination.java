package io.tocsin.shell.events;

import io.tocsin.api.Event;
import io.tocsin.json.EventJson;
import io.tocsin.query.events.EventCsv;
import io.tocsin.shell.output.CommandOutput;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** Prints events. */
final class ConsoleDestination implements EventDestination {
    private final CommandOutput console;
    private final String format;
    private final EventFormat summaries;
    private final ScanProgress progress;
    private boolean empty = true;

    ConsoleDestination(CommandOutput console, String format, EventFormat summaries, ScanProgress progress) {
        this.console = console;
        this.format = format;
        this.summaries = summaries;
        this.progress = progress;
        if (format.equals("csv")) {
            console.csv(EventCsv.headings());
        }
    }

    @Override
    public void write(List<Event> events) {
        switch (format) {
            case "json" -> events.forEach(event -> console.json(EventJson.of(event)));
            case "xml" -> events.forEach(this::printXml);
            case "csv" -> events.forEach(event -> console.csv(EventCsv.row(event)));
            default -> summaries.lines(events, console.width()).forEach(console::line);
        }
        console.flush();
        if (events.isEmpty()) {
            progress.show();
        } else {
            progress.printed();
            empty = false;
        }
    }

    private void printXml(Event event) {
        EventPieces.forEach(event, piece -> console.xml(new String(piece, StandardCharsets.UTF_8)));
        console.line("");
    }

    @Override
    public void complete() {
        if (empty && format.equals("table")) {
            console.note("No events match.");
        }
    }

    @Override
    public void close() {
        console.flush();
    }
}
