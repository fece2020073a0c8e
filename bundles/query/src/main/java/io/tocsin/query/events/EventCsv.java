package io.tocsin.query.events;

import io.tocsin.api.Event;
import io.tocsin.protocol.Rfc3339;

/** The CSV of events. Its columns are promised to users, so later ones can only be added at the end. */
public final class EventCsv {
    private EventCsv() {}

    /** Returns the first line, with its line end. */
    public static String headings() {
        return CsvRows.of("eventTime", "source", "type", "severity", "text", "values", "receivedTime", "position");
    }

    /** Returns the line of one event, with its line end. */
    public static String row(Event event) {
        EventSummary summary = EventSummary.of(event, CsvRows.MAX_CELL_LENGTH);
        return CsvRows.of(
                Rfc3339.format(event.eventTime()),
                event.source(),
                EventTypes.nameOf(event),
                summary.severity().orElse(""),
                summary.text().orElse(""),
                summary.toString(),
                Rfc3339.format(event.receivedTime()),
                event.position().text());
    }
}
