package io.tocsin.alarms.events;

import io.tocsin.alarms.rules.AlarmModel;
import io.tocsin.internal.alarm.AlarmEntries;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.protocol.event.Notifications;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlCursor;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlWriter;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import javax.xml.namespace.QName;
import org.w3c.dom.Element;

/**
 * The events by which anything but a device changes the table. They are stored under the alarm's source, so every node
 * sees them in the same order with that source's other events. Only their feed makes them count, as {@link AlarmEntries}
 * explains.
 */
public final class TableEvents {
    public static final String ACKNOWLEDGED = "alarm-acknowledged";
    public static final String CLEARED = "alarm-cleared";
    public static final String DEVICE_REMOVED = "device-removed";
    public static final String FLAPPING_ENDED = "flapping-ended";
    public static final String LIST_READ = "alarm-list-read";

    private TableEvents() {}

    /**
     * Returns an operator's action. It names the alarm only by its id, since it may reach users who may not see the
     * alarm.
     */
    public static LogEntry action(String name, String id, String user, Instant now) {
        return entry(
                name, AlarmEntries.OPERATOR_FEED, now, xml -> xml.leaf("id", id).leaf("user", user));
    }

    /** Returns an event that has only a name. */
    public static LogEntry note(String name, Instant now) {
        return entry(name, AlarmEntries.INTERNAL_FEED, now, xml -> {});
    }

    /** Returns the event that holds a device's alarm lists, from the {@code <data>} of its reply. */
    public static LogEntry listRead(List<AlarmModel> models, Element data, Instant requested, Instant now) {
        return entry(LIST_READ, AlarmEntries.INTERNAL_FEED, now, xml -> {
            xml.leaf("requested", requested);
            for (AlarmModel model : models) {
                xml.start(model.module());
                model.writeEntries(data, xml);
                xml.end();
            }
        });
    }

    public static boolean isTableEvent(LogEntry entry) {
        return entry.feed().equals(AlarmEntries.OPERATOR_FEED) || entry.feed().equals(AlarmEntries.INTERNAL_FEED);
    }

    public static Element contentOf(LogEntry entry) throws XmlException {
        Element notification = Xml.parse(entry.xml(), XmlCursor.DEFAULT_MAX_DEPTH);
        return Xml.child(notification, entry.type().getLocalPart()).orElse(notification);
    }

    private static LogEntry entry(String name, String feed, Instant now, Consumer<XmlWriter> content) {
        XmlWriter xml = Notifications.start(now).start(AlarmEntries.NAMESPACE, name);
        content.accept(xml);
        return new LogEntry(xml.toBytes(), new QName(AlarmEntries.NAMESPACE, name), now, now, feed, false);
    }
}
