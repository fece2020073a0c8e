package io.tocsin.protocol.event;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.protocol.xml.XmlCursor;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlWriter;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Arrays;
import javax.xml.stream.XMLStreamConstants;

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

    /** Puts a {@code <notification>} around a well-formed document in UTF-8, with one copy of its bytes and no tree. */
    public static byte[] wrap(Instant eventTime, byte[] content) throws XmlException {
        boolean declaresDefault = XmlCursor.read(content, XmlCursor.DEFAULT_MAX_DEPTH, cursor -> {
            int token = cursor.next();
            while (token != XMLStreamConstants.START_ELEMENT) {
                token = cursor.next();
            }
            return cursor.declarations().stream()
                    .anyMatch(declared -> declared.prefix().isEmpty());
        });
        String endTag = "</notification>";
        String empty = start(eventTime).toString();
        byte[] head = empty.substring(0, empty.length() - endTag.length()).getBytes(StandardCharsets.UTF_8);
        // Content without a default namespace must not inherit the wrapper's.
        byte[] declaration = (declaresDefault ? "" : " xmlns=\"\"").getBytes(StandardCharsets.UTF_8);
        int nameEnd = endOfRootName(content);
        return ByteBuffer.allocate(head.length + declaration.length + content.length + endTag.length())
                .put(head)
                .put(content, 0, nameEnd)
                .put(declaration)
                .put(content, nameEnd, content.length - nameEnd)
                .put(endTag.getBytes(StandardCharsets.UTF_8))
                .array();
    }

    /** Steps over comments and processing instructions, and then over the name in the first start tag. */
    private static int endOfRootName(byte[] xml) {
        int at = indexAfter(xml, 0, "<");
        while (xml[at] == '!' || xml[at] == '?') {
            at = indexAfter(
                    xml, xml[at] == '!' ? indexAfter(xml, at + "!--".length(), "-->") : indexAfter(xml, at, "?>"), "<");
        }
        while (xml[at] != '>' && xml[at] != '/' && Byte.toUnsignedInt(xml[at]) > ' ') {
            at++;
        }
        return at;
    }

    private static int indexAfter(byte[] xml, int from, String text) {
        byte[] wanted = text.getBytes(StandardCharsets.UTF_8);
        int at = from;
        while (!Arrays.equals(xml, at, at + wanted.length, wanted, 0, wanted.length)) {
            at++;
        }
        return at + wanted.length;
    }
}
