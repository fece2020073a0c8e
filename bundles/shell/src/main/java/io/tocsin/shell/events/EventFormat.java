package io.tocsin.shell.events;

import io.tocsin.api.Event;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.query.events.EventSummary;
import io.tocsin.query.events.EventTypes;
import io.tocsin.shell.output.ColoredLine;
import io.tocsin.shell.output.ColoredLine.Color;
import io.tocsin.shell.output.DisplayWidth;
import java.time.Clock;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * Turns events into lines for people. Columns widen as longer names turn up, since output streams. Where room is short,
 * an event's severity and text come first and without their names, and the type and the source give way to them.
 */
final class EventFormat {
    private static final String GAP = "  ";
    private static final int MAX_COLUMN_WIDTH = 28;
    private static final int USUAL_TYPE_WIDTH = 14;
    private static final int MIN_TYPE_WIDTH = 10;
    private static final int MIN_SOURCE_WIDTH = 20;

    /** A narrower terminal has no room for today's date, or for the names of the severity and the text. */
    private static final int WIDE_TERMINAL = 130;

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

    List<ColoredLine> lines(List<Event> events, int width) {
        for (Event event : events) {
            sourceWidth = widened(sourceWidth, event.source());
            typeWidth = widened(typeWidth, EventTypes.nameOf(event));
        }
        return events.stream().map(event -> line(event, width)).toList();
    }

    private ColoredLine line(Event event, int width) {
        EventSummary summary = EventSummary.of(event);
        String severity = Texts.printable(summary.severity().orElse(""));
        String time = time(event, width);
        String source = DisplayWidth.padRight(Texts.printable(event.source()), sourceWidth);
        String type = DisplayWidth.padRight(Texts.printable(EventTypes.nameOf(event)), typeWidth);
        String values = Texts.printable(summary.toString());
        int severityStart = values.indexOf('=') + 1;
        Optional<String> text = width == DisplayWidth.UNLIMITED ? Optional.empty() : summary.text();
        if (text.isPresent() && (width < WIDE_TERMINAL || excess(width, time, source, type, values) > 0)) {
            String essence = (severity + GAP + Texts.printable(text.get())).stripLeading();
            type = shrink(type, excess(width, time, source, type, essence), MIN_TYPE_WIDTH);
            source = shrink(source, excess(width, time, source, type, essence), MIN_SOURCE_WIDTH);
            values = essence + details(summary, -excess(width, time, source, type, essence));
            severityStart = 0;
        }
        String head = String.join(GAP, time, source, type, "");
        int start = head.length() + severityStart;
        return new ColoredLine(
                DisplayWidth.cut((head + values).stripTrailing(), width),
                start,
                start + severity.length(),
                colorOf(severity));
    }

    /** Returns as much of the other leaves as fits, so that their dots never take the end of the text. */
    private static String details(EventSummary summary, int room) {
        return room < MIN_TYPE_WIDTH ? "" : DisplayWidth.cut(GAP + Texts.printable(summary.details()), room);
    }

    private static int excess(int width, String... columns) {
        return DisplayWidth.of(String.join(GAP, columns)) - width;
    }

    /** Takes up to {@code excess} columns from a cell: first its padding, and then its end down to a minimum. */
    private static String shrink(String cell, int excess, int minWidth) {
        String name = cell.stripTrailing();
        int width = Math.max(DisplayWidth.of(cell) - Math.max(0, excess), Math.min(DisplayWidth.of(name), minWidth));
        return DisplayWidth.padRight(DisplayWidth.cut(name, width), width);
    }

    /** Knows the severities of RFC 8632 and of syslog, in any case and with an identity's prefix. */
    private static Color colorOf(String severity) {
        return switch (severity.substring(severity.indexOf(':') + 1).toLowerCase(Locale.ROOT)) {
            case "emergency", "alert", "critical" -> Color.BOLD_RED;
            case "major", "error" -> Color.RED;
            case "minor", "warning" -> Color.YELLOW;
            case "cleared", "clear" -> Color.GREEN;
            default -> Color.NONE;
        };
    }

    private String time(Event event, int width) {
        String time = Rfc3339.format(event.eventTime().truncatedTo(ChronoUnit.SECONDS));
        boolean today = event.eventTime()
                .truncatedTo(ChronoUnit.DAYS)
                .equals(clock.instant().truncatedTo(ChronoUnit.DAYS));
        return today && width < WIDE_TERMINAL ? time.substring(time.indexOf('T') + 1) : time;
    }

    private static int widened(int width, String name) {
        return Math.max(width, Math.min(DisplayWidth.of(name), MAX_COLUMN_WIDTH));
    }
}
