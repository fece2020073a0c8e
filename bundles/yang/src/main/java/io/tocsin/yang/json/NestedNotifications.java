package io.tocsin.yang.json;

import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlTokens;
import io.tocsin.yang.schema.SchemaNode;
import io.tocsin.yang.schema.YangSchema;
import java.util.Objects;
import java.util.Optional;
import javax.xml.namespace.QName;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;

/** Finds the notification of an event that YANG 1.1 wraps in data nodes (RFC 7950 section 7.16.2). */
public final class NestedNotifications {
    private NestedNotifications() {}

    /**
     * Returns the name of the notification, such as {@code flap} for {@code /box/port/flap}, or nothing if the event has
     * no nested one. It reads only as far as that name, and values that do not fit the modules do not matter.
     */
    public static Optional<QName> find(YangSchema schema, byte[] event) {
        try {
            return XmlTokens.read(event, JsonContent.MAX_DEPTH, tokens -> find(schema.root(), tokens));
        } catch (XmlException notWellFormed) {
            return Optional.empty();
        }
    }

    private static Optional<QName> find(SchemaNode root, XmlTokens tokens) throws XMLStreamException, XmlException {
        SchemaNode node = root;
        int depth = 1;
        for (int token = tokens.next(); token != XMLStreamConstants.END_DOCUMENT; token = tokens.next()) {
            if (token == XMLStreamConstants.END_ELEMENT && depth > 1 && tokens.depth() < depth) {
                node = Objects.requireNonNull(node.parent());
                depth--;
            } else if (token == XMLStreamConstants.START_ELEMENT && tokens.depth() == depth + 1) {
                SchemaNode child = node.child(tokens.namespace(), tokens.localName());
                if (child != null && child.hasNotificationBelow()) {
                    node = child;
                    depth++;
                } else if (depth == 1 && !JsonContent.isTimeOrHeader(tokens)) {
                    break;
                } else if (depth > 1 && child != null && child.kind() == SchemaNode.Kind.NOTIFICATION) {
                    return Optional.of(new QName(child.module().namespace(), child.name()));
                }
            }
        }
        return Optional.empty();
    }
}
