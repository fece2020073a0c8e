package io.tocsin.alarms.table;

import io.tocsin.api.alarm.Alarm;
import io.tocsin.internal.text.Texts;
import java.time.Instant;
import java.util.Comparator;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One alarm, with what the table has to remember beside it. The table changes only copies that nobody else has yet, so
 * a row is immutable to everybody outside this package.
 */
public final class AlarmRow implements Alarm {
    /** The status of an alarm that is not active. An active alarm's status is its severity in lower case. */
    public static final String CLEARED = "cleared";

    /** A larger raising event is not kept. Users whose access rule has a filter then do not see the alarm. */
    public static final int MAX_EVENT_BYTES = 16 << 10;

    /** Sorts active before cleared, then the worst first, then the latest change first. */
    public static final Comparator<AlarmRow> ORDER = Comparator.comparing(
                    (AlarmRow row) -> row.active ? row.severity : null,
                    Comparator.nullsLast(Comparator.<Severity>naturalOrder()))
            .thenComparing(AlarmRow::changed, Comparator.reverseOrder())
            .thenComparing(AlarmRow::id);

    private static final Map<Severity, String> SEVERITY_NAMES = Stream.of(Severity.values())
            .collect(Collectors.toMap(each -> each, each -> each.name().toLowerCase(Locale.ROOT)));
    private static final int MAX_TEXT_LENGTH = 1_000;

    /** About the heap for a row, its entry in a map, and the headers of what it refers to. */
    private static final int OVERHEAD_BYTES = 360;

    final String id;
    final String source;
    String resource = "";
    String type = "";
    Severity severity = Severity.INDETERMINATE;
    String text = "";
    boolean active;
    boolean certain = true;
    long count;
    String acknowledgedBy = "";
    String clearedBy = "";
    String rule = "";
    String scope = "";
    byte[] raisingEvent = {};
    Instant raised = Instant.EPOCH;
    Instant changed = Instant.EPOCH;

    /** When the source last said anything about the alarm. */
    Instant reported = Instant.EPOCH;

    /** When anything in the row last changed. */
    Instant modified = Instant.EPOCH;

    /** The status that the stream was last told. It differs from the real one only while the alarm flaps. */
    String announced = CLEARED;

    /** How often the status changed within the minute of {@link #changed}. */
    int changesInMinute;

    AlarmRow(String id, String source) {
        this.id = id;
        this.source = source;
    }

    /** Returns a copy that is about to be modified. */
    AlarmRow copy(Instant time) {
        AlarmRow copy = new AlarmRow(id, source);
        copy.resource = resource;
        copy.type = type;
        copy.severity = severity;
        copy.text = text;
        copy.active = active;
        copy.certain = certain;
        copy.count = count;
        copy.acknowledgedBy = acknowledgedBy;
        copy.clearedBy = clearedBy;
        copy.rule = rule;
        copy.scope = scope;
        copy.raisingEvent = raisingEvent;
        copy.raised = raised;
        copy.changed = changed;
        copy.reported = reported;
        copy.modified = time;
        copy.announced = announced;
        copy.changesInMinute = changesInMinute;
        return copy;
    }

    /** Returns the row after a report that the fault exists. */
    AlarmRow raisedBy(AlarmReport report, ReportOrigin origin) {
        AlarmRow next = copy(origin.time());
        next.describe(report);
        next.certain = true;
        next.reported = origin.time();
        if (!active || report.kind() == AlarmReport.Kind.RAISE) {
            next.count++;
        }
        if (!active) {
            next.active = true;
            next.raised = origin.time();
            next.acknowledgedBy = "";
            next.clearedBy = "";
            next.rule = origin.rule();
            next.scope = origin.scope();
            next.raisingEvent = origin.event().length <= MAX_EVENT_BYTES ? origin.event() : new byte[0];
        }
        return next;
    }

    /** Takes over the values that a report has. */
    void describe(AlarmReport report) {
        boolean whole = report.kind() == AlarmReport.Kind.RAISE;
        resource = whole || !report.resource().isEmpty() ? shorten(report.resource()) : resource;
        text = whole || !report.text().isEmpty() ? shorten(report.text()) : text;
        severity = Objects.requireNonNullElse(report.severity(), severity);
        if (!report.type().isEmpty() && !report.type().equals(type)) {
            type = shorten(report.type()).intern();
        }
    }

    /** Returns the row after a clear. {@code user} is empty unless an operator cleared it. */
    AlarmRow clearedAt(Instant time, String user) {
        AlarmRow next = copy(time);
        next.active = false;
        next.certain = true;
        next.clearedBy = user;
        return next;
    }

    /** Returns what can be guessed about an earlier time, at which the alarm is known to have been active. */
    public AlarmRow asGuessAt(Instant time) {
        AlarmRow guess = asUncertain(time);
        guess.active = true;
        guess.clearedBy = "";
        guess.changed = changed.isAfter(time) ? raised : changed;
        return guess;
    }

    AlarmRow asUncertain(Instant time) {
        AlarmRow next = copy(time);
        next.certain = false;
        return next;
    }

    static String shorten(String text) {
        return Texts.shorten(text, MAX_TEXT_LENGTH);
    }

    int weight() {
        return OVERHEAD_BYTES + raisingEvent.length + resource.length() + text.length();
    }

    public boolean isActive() {
        return active;
    }

    /** Returns the severity in lower case, or {@link #CLEARED}. */
    public String status() {
        return active ? severityName() : CLEARED;
    }

    private String severityName() {
        return Objects.requireNonNull(SEVERITY_NAMES.get(severity));
    }

    /** Returns the operator who cleared the alarm, if one did. */
    public Optional<String> clearedBy() {
        return Optional.of(clearedBy).filter(user -> !user.isEmpty());
    }

    public String rule() {
        return rule;
    }

    /** Returns the event that made the alarm active, which is empty if it was too large. Nobody may write to it. */
    public byte[] raisingEvent() {
        return raisingEvent;
    }

    public Instant modified() {
        return modified;
    }

    @Override
    public String id() {
        return id;
    }

    @Override
    public String source() {
        return source;
    }

    @Override
    public String resource() {
        return resource;
    }

    @Override
    public String type() {
        return type;
    }

    @Override
    public Severity severity() {
        return severity;
    }

    @Override
    public String text() {
        return text;
    }

    @Override
    public Instant raised() {
        return raised;
    }

    @Override
    public Instant changed() {
        return changed;
    }

    @Override
    public Optional<Instant> cleared() {
        return active ? Optional.empty() : Optional.of(changed);
    }

    @Override
    public long count() {
        return count;
    }

    @Override
    public Optional<String> acknowledgedBy() {
        return Optional.of(acknowledgedBy).filter(user -> !user.isEmpty());
    }

    @Override
    public boolean isCertain() {
        return certain;
    }

    @Override
    public String toString() {
        return Texts.printable(String.join(" ", id, source, resource, type, status()));
    }
}
