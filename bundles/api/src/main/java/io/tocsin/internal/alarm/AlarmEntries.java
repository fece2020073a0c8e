package io.tocsin.internal.alarm;

import io.tocsin.internal.log.LogEntry;
import java.time.Instant;
import java.util.Arrays;
import javax.xml.namespace.QName;

/**
 * How the alarm table's own events lie in the log. The names of their source and feeds start with a space, which no name
 * of a device, a publisher or a device's stream can. So nobody else can write such an entry, whatever XML they send.
 *
 * <p>All changes are stored under one source, so that one claim fences their writer. A change's feed is the source of
 * its alarm. Its bytes are the {@code alarm-changed} notification, a zero, and the event that raised the alarm, by which
 * access rules judge the change. The registry takes this apart before anybody sees it.
 */
public final class AlarmEntries {
    public static final String NAMESPACE = "urn:tocsin:alarms";
    public static final QName ALARM_CHANGED = new QName(NAMESPACE, "alarm-changed");

    /** The source under which the changes of all alarms are stored. */
    public static final String CHANGES_SOURCE = " alarms/changes";

    /** The feed of what an operator did to an alarm. These events are in the streams of the alarm's source. */
    public static final String OPERATOR_FEED = " alarm-operator";

    /** The feed of what only the table needs to know about a source. These events are in no stream. */
    public static final String INTERNAL_FEED = " alarm-internal";

    private AlarmEntries() {}

    /** Returns whether the alarm table wrote an entry. Such an entry has a feed, but never a checkpoint. */
    public static boolean isOwn(String source, LogEntry entry) {
        return source.equals(CHANGES_SOURCE)
                || entry.feed().equals(OPERATOR_FEED)
                || entry.feed().equals(INTERNAL_FEED);
    }

    /** Returns the entry for a change. {@code raisingEvent} is empty if it was too large to keep. */
    public static LogEntry change(String source, byte[] notification, byte[] raisingEvent, Instant now) {
        byte[] stored = Arrays.copyOf(notification, notification.length + 1 + raisingEvent.length);
        System.arraycopy(raisingEvent, 0, stored, notification.length + 1, raisingEvent.length);
        return new LogEntry(stored, ALARM_CHANGED, now, now, source, false);
    }

    public static byte[] notificationOf(LogEntry change) {
        return Arrays.copyOf(change.xml(), endOfNotification(change.xml()));
    }

    public static byte[] raisingEventOf(LogEntry change) {
        byte[] stored = change.xml();
        return Arrays.copyOfRange(stored, Math.min(stored.length, endOfNotification(stored) + 1), stored.length);
    }

    private static int endOfNotification(byte[] stored) {
        int end = 0;
        while (end < stored.length && stored[end] != 0) {
            end++;
        }
        return end;
    }
}
