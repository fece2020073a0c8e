package io.tocsin.restconf.subscription;

import io.tocsin.api.Event;
import io.tocsin.http.api.EventEncoder;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.json.EventContent;
import io.tocsin.json.JsonObject;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.restconf.message.ServerSchema;
import io.tocsin.servercore.subscription.SourceAttribute;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Writes notifications as RFC 8040 section 6.4 says. The encoders are records, so that equal ones share a large event. */
final class NotificationEncoders {
    private static final Pattern EVENT_TIME = Pattern.compile("<eventTime>([^<]++)<");

    /** The time of a notification that the server made is within so many bytes of its start. */
    private static final int HEAD_BYTES = 256;

    /** Writes an event as it was stored, under another start tag. */
    record XmlEvent(SourceAttribute.Replacement startTag) implements EventEncoder {
        @Override
        public void encode(Event event, OutputStream out) throws IOException {
            byte[] xml = ((LoggedEvent) event).entry().xml();
            out.write(startTag.sent());
            out.write(xml, startTag.stored().length, xml.length - startTag.stored().length);
        }
    }

    /** Writes an event in JSON, where its source is an annotation of the notification (RFC 7952 section 5.2). */
    record JsonEvent(boolean namesSource) implements EventEncoder {
        @Override
        public void encode(Event event, OutputStream out) throws IOException {
            writeText(start(Rfc3339.format(event.eventTime())), out);
            MemberOutput members = new MemberOutput(out);
            EventContent.of(event).writeTo(members);
            if (namesSource || members.isEmpty()) {
                JsonObject annotations = new JsonObject();
                if (namesSource) {
                    annotations.put("tocsin-events:source", event.source());
                }
                if (members.isEmpty()) {
                    // The content is beyond the limits of the conversion, and must not be lost for that.
                    annotations.put("tocsin-events:xml", event.bytes());
                }
                writeText(",\"@\":", out);
                annotations.writeTo(out);
            }
            writeText("}}", out);
        }
    }

    /** Passes on the members of the one object that is written to it: a comma for its first brace, and not its last. */
    private static final class MemberOutput extends OutputStream {
        private final OutputStream out;
        private long count;

        /** The latest byte, which is held back since it may be the closing brace. */
        private byte held;

        MemberOutput(OutputStream out) {
            this.out = out;
        }

        boolean isEmpty() {
            return count <= "{}".length();
        }

        @Override
        public void write(int value) throws IOException {
            if (count == 2) {
                out.write(',');
            }
            if (count >= 2) {
                out.write(held);
            }
            held = (byte) value;
            count++;
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            int at = offset;
            int end = offset + length;
            while (at < end && count <= 2) {
                write(bytes[at++]);
            }
            if (at < end) {
                out.write(held);
                out.write(bytes, at, end - at - 1);
                held = bytes[end - 1];
                count += end - at;
            }
        }
    }

    private NotificationEncoders() {}

    /** Converts a notification that the server made itself, which always has content. */
    static byte[] toJson(byte[] notification, ServerSchema schema) {
        Matcher time = EVENT_TIME.matcher(
                new String(notification, 0, Math.min(HEAD_BYTES, notification.length), StandardCharsets.UTF_8));
        if (!time.find()) {
            throw new IllegalArgumentException("the notification does not start with its time");
        }
        String members = ServerSchema.membersOf(schema.notificationToJson(notification));
        return (start(time.group(1)) + "," + members + "}}").getBytes(StandardCharsets.UTF_8);
    }

    private static String start(String eventTime) {
        return "{\"ietf-restconf:notification\":{\"eventTime\":\"" + eventTime + "\"";
    }

    private static void writeText(String text, OutputStream out) throws IOException {
        out.write(text.getBytes(StandardCharsets.UTF_8));
    }
}
