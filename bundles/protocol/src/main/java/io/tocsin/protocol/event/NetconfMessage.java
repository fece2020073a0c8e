package io.tocsin.protocol.event;

import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.Namespaces;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Set;
import javax.xml.namespace.QName;

/** What a framed message turned out to be, by the name and namespace of its root. */
@SuppressWarnings("ArrayRecordComponent")
public sealed interface NetconfMessage {
    /**
     * A notification that is fit to store and pass on.
     *
     * @param xml the element alone, in UTF-8; byte for byte what came, unless it needed repair
     * @param timeReplaced whether the event time was absent or unreadable, and is now the arrival time, in the XML too
     * @param repaired whether a character or the event time was replaced
     */
    record Notification(byte[] xml, QName type, Instant eventTime, boolean timeReplaced, boolean repaired)
            implements NetconfMessage {
        private static final Set<String> RFC_5277_CONTROL = Set.of("replayComplete", "notificationComplete");
        private static final Set<String> RFC_8639_CONTROL = Set.of(
                "replay-completed",
                "replay-complete",
                "notification-complete",
                "subscription-completed",
                "subscription-modified",
                "subscription-resumed",
                "subscription-started",
                "subscription-suspended",
                "subscription-terminated");

        /** Whether it steers a subscription. Stored and passed on, it would steer somebody else's. */
        public boolean isControl() {
            return switch (type.getNamespaceURI()) {
                case Namespaces.NETMOD_NOTIFICATION,
                        Namespaces.NOTIFICATION,
                        Namespaces.DRAFT_NOTIFICATION,
                        Namespaces.BASE,
                        "" -> RFC_5277_CONTROL.contains(type.getLocalPart());
                case Namespaces.SUBSCRIBED_NOTIFICATIONS, Namespaces.EVENT_NOTIFICATIONS ->
                    RFC_8639_CONTROL.contains(type.getLocalPart());
                default -> false;
            };
        }

        /** Whether it is an update of RFC 8641. */
        public boolean isPushUpdate() {
            return type.getNamespaceURI().equals(Namespaces.YANG_PUSH)
                    && (type.getLocalPart().equals("push-update")
                            || type.getLocalPart().equals("push-change-update"));
        }

        public LogEntry toEntry(Instant receivedTime, String feed) {
            return new LogEntry(xml, type, eventTime, receivedTime, feed, isPushUpdate());
        }
    }

    /**
     * Any other well-formed message, such as a hello or a reply.
     *
     * @param xml repaired as a notification would be, for {@code Xml.parse}
     */
    record Other(QName root, byte[] xml) implements NetconfMessage {}

    /**
     * A message that cannot be read.
     *
     * @param excerpt its start, as one printable line
     */
    record Malformed(String reason, String excerpt) implements NetconfMessage {
        private static final int EXCERPT_BYTES = 200;

        public static Malformed of(String reason, byte[] message) {
            String start = new String(message, 0, Math.min(message.length, EXCERPT_BYTES), StandardCharsets.UTF_8);
            return new Malformed(reason, Texts.printable(start));
        }
    }
}
