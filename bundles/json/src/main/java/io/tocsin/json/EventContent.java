package io.tocsin.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tocsin.api.Event;
import io.tocsin.api.Registration;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.yang.json.JsonContent;
import io.tocsin.yang.json.NestedNotifications;
import io.tocsin.yang.schema.YangSchema;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;

/**
 * The content of an event as a JSON object. With the modules of its source it is RFC 7951. Without them, or where the
 * event does not fit them, its leaves are strings and nothing is dropped.
 */
public final class EventContent {
    private static final EventSchemas NO_SCHEMAS = event -> YangSchema.EMPTY;

    /** Static, so that every part of Tocsin gives an event the same JSON without having to be wired for it. */
    private static volatile EventSchemas schemas = NO_SCHEMAS;

    /** Null if the event is beyond the limits of the XML parser. */
    private final @Nullable JsonContent content;

    private EventContent(@Nullable JsonContent content) {
        this.content = content;
    }

    public static EventContent of(Event event) {
        try {
            return new EventContent(JsonContent.ofNotification(schemas.schemaOf(event), bytesOf(event)));
        } catch (XmlException e) {
            return new EventContent(null);
        }
    }

    /**
     * Returns the local name of the notification. It differs from that of the event's type for a notification that YANG
     * 1.1 nests in data nodes: for {@code /box/port/flap} it is {@code flap}.
     */
    public static String notificationName(Event event) {
        YangSchema schema = schemas.schemaOf(event);
        QName name = schema.hasNestedNotifications(event.type())
                ? NestedNotifications.find(schema, bytesOf(event)).orElse(event.type())
                : event.type();
        return name.getLocalPart();
    }

    /** Makes all events be read with these modules, until the result is closed. */
    public static synchronized Registration use(EventSchemas source) {
        schemas = source;
        return () -> stopUsing(source);
    }

    private static synchronized void stopUsing(EventSchemas source) {
        if (schemas.equals(source)) {
            schemas = NO_SCHEMAS;
        }
    }

    /** Says whether all of the content follows the modules. */
    public boolean modelled() {
        return content != null && content.modelled();
    }

    /** Returns the object on one line. It is empty for an event that is too large or too deep to be converted. */
    public String json() {
        return content != null ? content.toString() : "{}";
    }

    /** Writes what {@link #json} returns, without a copy of it. */
    public void writeTo(OutputStream out) throws IOException {
        if (content != null) {
            content.writeTo(out);
        } else {
            out.write(json().getBytes(UTF_8));
        }
    }

    private static byte[] bytesOf(Event event) {
        if (event instanceof LoggedEvent logged) {
            return logged.entry().xml();
        }
        ByteBuffer buffer = event.bytes();
        byte[] bytes = new byte[buffer.remaining()];
        buffer.get(bytes);
        return bytes;
    }
}
