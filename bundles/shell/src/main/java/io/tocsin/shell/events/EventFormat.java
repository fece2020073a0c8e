package io.tocsin.shell.events;

import io.tocsin.api.Event;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.shell.output.DisplayWidth;
import java.time.Clock;
import java.time.temporal.ChronoUnit;
import java.util.List;

/** Turns events into lines for people. Columns widen as longer names turn up, since output streams. */
final class EventFormat {
    private static final int MAX_COLUMN_WIDTH = 28;
    private static final int USUAL_TYPE_WIDTH = 14;
    private static final int MIN_WIDTH_FOR_DATES = 130;

    private final Clock clock;
    private int sourceWidth;
    private int typeWidth;

    EventFormat(Clock clock) {
        this.clock = clock;
    }

    /** Makes room at once for these sources, and for a usual type, so that the first lines align with the rest. */
    EventFormat expecting(List<String> sources) {
        for (String source : sources) {
            sourceWidth = widened(sourceWidth, source);
            typeWidth = USUAL_TYPE_WIDTH;
        }
        return this;
    }

    List<String> lines(List<Event> events, int width) {
        for (Event event : events) {
            sourceWidth = widened(sourceWidth, event.source());
            typeWidth = widened(typeWidth, event.type().getLocalPart());
        }
        return events.stream().map(event -> line(event, width)).toList();
    }

    private String line(Event event, int width) {
        String line = String.join(
                "  ",
                time(event, width),
                DisplayWidth.padRight(event.source(), sourceWidth),
                DisplayWidth.padRight(event.type().getLocalPart(), typeWidth),
                EventSummary.of(event));
        return DisplayWidth.cut(Texts.printable(line.stripTrailing()), width);
    }

    /** In a narrow terminal, today's date gives its room to the content. */
    private String time(Event event, int width) {
        String time = Rfc3339.format(event.eventTime().truncatedTo(ChronoUnit.SECONDS));
        boolean today = event.eventTime()
                .truncatedTo(ChronoUnit.DAYS)
                .equals(clock.instant().truncatedTo(ChronoUnit.DAYS));
        return today && width < MIN_WIDTH_FOR_DATES ? time.substring(time.indexOf('T') + 1) : time;
    }

    private static int widened(int width, String name) {
        return Math.max(width, Math.min(DisplayWidth.of(name), MAX_COLUMN_WIDTH));
    }
}
