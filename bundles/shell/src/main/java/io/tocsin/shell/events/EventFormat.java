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
 * an event's severity and text come first and without their names, and the other fields get what is left.
 */
final class EventFormat {
    private static final String GAP = "  ";
    private static final int MAX_COLUMN_WIDTH = 28;
    private static final int USUAL_TYPE_WIDTH = 14;
    private static final int SEVERITY_WIDTH = "critical".length();
    private static final int MIN_REST_WIDTH = 10;

    /** In a narrower terminal, the type stands after the text. */
    private static final int NARROW_TERMINAL = 100;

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
        String head = String.join(GAP, time, source, type, "");
        String values = Texts.printable(summary.toString());
        int severityStart = values.indexOf('=') + 1;
        Optional<String> text = width == DisplayWidth.UNLIMITED ? Optional.empty() : summary.text();
        if (text.isPresent() && (width < WIDE_TERMINAL || DisplayWidth.of(head + values) > width)) {
            boolean narrow = width < NARROW_TERMINAL;
            String essence = DisplayWidth.padRight(severity, SEVERITY_WIDTH) + GAP + Texts.printable(text.get());
            String rest = (narrow ? type.stripTrailing() + " " : "") + Texts.printable(summary.details());
            head = narrow ? String.join(GAP, time, source, "") : head;
            // The rest is cut by itself, so that its dots never take the end of the text.
            int room = width - DisplayWidth.of(head + essence);
            values = essence + (room < MIN_REST_WIDTH ? "" : DisplayWidth.cut(GAP + rest, room));
            severityStart = 0;
        }
        int start = head.length() + severityStart;
        return new ColoredLine(
                DisplayWidth.cut((head + values).stripTrailing(), width),
                start,
                start + severity.length(),
                colorOf(severity));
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
