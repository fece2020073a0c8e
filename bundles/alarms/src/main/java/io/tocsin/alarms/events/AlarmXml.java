package io.tocsin.alarms.events;

import io.tocsin.alarms.table.AlarmRow;
import io.tocsin.api.alarm.Alarm;
import io.tocsin.internal.alarm.AlarmEntries;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.protocol.event.Notifications;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlCursor;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlWriter;
import java.time.Instant;
import java.util.Locale;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.w3c.dom.Element;

/** Writes an alarm as the leaves of module {@code tocsin-alarms}, and reads back what identifies a stored change. */
public final class AlarmXml {
    /**
     * Tells a change from all others of its alarm. Reading the same events again gives changes with the same keys.
     *
     * @param status the severity, or {@code cleared}
     */
    public record ChangeKey(String id, String status, String changed, String count) {
        public static ChangeKey of(AlarmRow change) {
            return new ChangeKey(
                    change.id(), change.status(), Rfc3339.format(change.changed()), Long.toString(change.count()));
        }

        public static ChangeKey of(LogEntry stored) throws XmlException {
            Element notification = Xml.parse(AlarmEntries.notificationOf(stored), XmlCursor.DEFAULT_MAX_DEPTH);
            Element change = Xml.child(notification, AlarmEntries.ALARM_CHANGED.getLocalPart())
                    .orElse(notification);
            UnaryOperator<String> leaf = name -> Xml.text(change, name).orElse("");
            return new ChangeKey(leaf.apply("id"), leaf.apply("severity"), leaf.apply("changed"), leaf.apply("count"));
        }
    }

    private AlarmXml() {}

    /** Returns the entry that announces a change. */
    public static LogEntry change(AlarmRow row, Instant now) {
        XmlWriter xml =
                Notifications.start(now).start(AlarmEntries.NAMESPACE, AlarmEntries.ALARM_CHANGED.getLocalPart());
        writeLeaves(row, xml);
        row.clearedBy().ifPresent(user -> xml.leaf("clearedBy", user));
        return AlarmEntries.change(row.source(), xml.toBytes(), row.raisingEvent(), now);
    }

    public static void writeLeaves(Alarm alarm, XmlWriter xml) {
        Optional<Instant> cleared = alarm.cleared();
        xml.leaf("id", alarm.id())
                .leaf("source", alarm.source())
                .leaf("resource", alarm.resource())
                .leaf("type", alarm.type())
                .leaf(
                        "severity",
                        cleared.isPresent()
                                ? AlarmRow.CLEARED
                                : alarm.severity().name().toLowerCase(Locale.ROOT))
                .leaf("text", alarm.text())
                .leaf("raised", Rfc3339.format(alarm.raised()))
                .leaf("changed", Rfc3339.format(alarm.changed()));
        cleared.ifPresent(time -> xml.leaf("cleared", Rfc3339.format(time)));
        xml.leaf("count", alarm.count());
        alarm.acknowledgedBy().ifPresent(user -> xml.leaf("acknowledgedBy", user));
        xml.leaf("certain", alarm.isCertain());
    }
}
