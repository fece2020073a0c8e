package io.tocsin.simulator;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.protocol.xml.XmlWriter;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.stream.Stream;

/** Gives the notifications of one subscription the form that the device's quirks call for, and numbers them. */
final class NotificationFormat {
    private static final String HOST_NAME = "simulated";
    private static final String BEFORE_CONTENT = "</eventTime>";
    private static final String AFTER_CONTENT = "</notification>";

    private final DeviceProfile profile;
    private final boolean standard;
    private long sequenceNumber;

    NotificationFormat(DeviceProfile profile) {
        this.profile = profile;
        standard = Stream.of(Quirk.ZONELESS_TIMES, Quirk.UNREADABLE_TIMES, Quirk.SEQUENCE_HEADER, Quirk.ENVELOPE)
                .noneMatch(profile::has);
    }

    /** Takes the subscription's next notification in its RFC 5277 form, and returns the bytes to send. */
    byte[] apply(byte[] notification, Instant eventTime) {
        if (standard) {
            return notification;
        }
        sequenceNumber++;
        String text = new String(notification, UTF_8);
        String content =
                text.substring(text.indexOf(BEFORE_CONTENT) + BEFORE_CONTENT.length(), text.lastIndexOf(AFTER_CONTENT));
        XmlWriter xml = profile.has(Quirk.ENVELOPE) ? startEnvelope(eventTime) : startNotification(eventTime);
        return xml.raw(content).toBytes();
    }

    private XmlWriter startEnvelope(Instant eventTime) {
        return new XmlWriter()
                .start(Namespaces.NOTIFICATION_ENVELOPE, "envelope")
                .leaf("event-time", format(eventTime))
                .leaf("hostname", HOST_NAME)
                .leaf("sequence-number", sequenceNumber)
                .start("contents");
    }

    private XmlWriter startNotification(Instant eventTime) {
        XmlWriter xml =
                new XmlWriter().start(Namespaces.NOTIFICATION, "notification").leaf("eventTime", format(eventTime));
        if (profile.has(Quirk.SEQUENCE_HEADER)) {
            xml.start(Namespaces.NOTIFICATION_SEQUENCING, "sysName")
                    .text(HOST_NAME)
                    .end();
            xml.start(Namespaces.NOTIFICATION_SEQUENCING, "sequenceNumber")
                    .text(Long.toString(sequenceNumber))
                    .end();
        }
        return xml;
    }

    private String format(Instant time) {
        if (profile.has(Quirk.UNREADABLE_TIMES)) {
            return "tick " + time.toEpochMilli();
        }
        return profile.has(Quirk.ZONELESS_TIMES)
                ? DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time.atZone(profile.timeZone()))
                : Rfc3339.format(time);
    }
}
