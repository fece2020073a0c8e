package io.tocsin.protocol.event;

import io.tocsin.internal.log.LogEntry;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.protocol.xml.XmlWriter;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Consumer;
import javax.xml.namespace.QName;

/** The events that Tocsin itself puts into streams, as YANG module {@code tocsin-events} describes them. */
public final class TocsinEvents {
    /** The type of what {@link #messageRejected} makes. */
    public static final QName MESSAGE_REJECTED = new QName(Namespaces.TOCSIN, "message-rejected");

    private TocsinEvents() {}

    /** A device's connection has entered another state. */
    public static LogEntry deviceState(Instant now, String state, Optional<String> error) {
        return event(now, "device-state", xml -> {
            xml.leaf("state", state);
            error.ifPresent(cause -> xml.leaf("error", cause));
        });
    }

    /** Events between two times may be missing. The reason is for people. */
    public static LogEntry eventsMissed(Instant now, Instant from, Instant to, String reason) {
        return event(
                now,
                "events-missed",
                xml -> xml.leaf("from", Rfc3339.format(from))
                        .leaf("to", Rfc3339.format(to))
                        .leaf("reason", reason));
    }

    /** A device sent something that could not be read. */
    public static LogEntry messageRejected(Instant now, NetconfMessage.Malformed message) {
        return event(
                now,
                MESSAGE_REJECTED.getLocalPart(),
                xml -> xml.leaf("reason", message.reason()).leaf("excerpt", message.excerpt()));
    }

    private static LogEntry event(Instant now, String name, Consumer<XmlWriter> content) {
        XmlWriter xml = Notifications.start(now).start(Namespaces.TOCSIN, name);
        content.accept(xml);
        return new LogEntry(xml.toBytes(), new QName(Namespaces.TOCSIN, name), now, now, "", false);
    }
}
