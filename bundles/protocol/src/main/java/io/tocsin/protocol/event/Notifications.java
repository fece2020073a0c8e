package io.tocsin.protocol.event;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.protocol.xml.XmlWriter;
import java.time.Instant;

/** Makes notifications. */
public final class Notifications {
    private Notifications() {}

    /** An open {@code <notification>} with its event time, to write the content into. */
    public static XmlWriter start(Instant eventTime) {
        return new XmlWriter()
                .start(Namespaces.NOTIFICATION, "notification")
                .leaf("eventTime", Rfc3339.format(eventTime));
    }
}
