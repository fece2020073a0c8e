package io.tocsin.shell.events;

import io.tocsin.api.Event;
import io.tocsin.json.EventJson;
import io.tocsin.shell.output.CommandOutput;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** Prints events. */
final class ConsoleDestination implements EventDestination {
    private final CommandOutput console;
    private final String format;
    private final EventFormat summaries;
    private boolean empty = true;

    ConsoleDestination(CommandOutput console, String format, EventFormat summaries) {
        this.console = console;
        this.format = format;
        this.summaries = summaries;
    }

    @Override
    public void write(List<Event> events) {
        switch (format) {
            case "json" -> events.forEach(event -> console.json(EventJson.of(event)));
            case "xml" -> events.forEach(this::printXml);
            default -> summaries.lines(events, console.width()).forEach(console::line);
        }
        empty &= events.isEmpty();
        console.flush();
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
