package io.tocsin.protocol.event;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.protocol.xml.XmlWriter;
import java.time.Instant;

/** Starts the notifications that Tocsin writes itself. */
public final class Notifications {
    /**
     * The attribute of {@code <eventTime>}, in Tocsin's namespace, that keeps a device's own text where that text is not
     * an RFC 3339 time. It is empty if the device gave no time.
     */
    static final String DEVICE_TIME = "device-time";

    private Notifications() {}

    /** Returns an open {@code <notification>} with its event time, to write the content into. */
    public static XmlWriter start(Instant eventTime) {
        return new XmlWriter()
                .start(Namespaces.NOTIFICATION, "notification")
                .leaf("eventTime", Rfc3339.format(eventTime));
    }

    /** Does the same for an event time that stands in for what a device wrote. */
    static XmlWriter start(Instant eventTime, String deviceTime) {
        return new XmlWriter()
                .start(Namespaces.NOTIFICATION, "notification")
                .start("eventTime")
                .declare("tocsin", Namespaces.TOCSIN)
                .attribute("tocsin:" + DEVICE_TIME, deviceTime)
                .text(Rfc3339.format(eventTime))
                .end();
    }
}
