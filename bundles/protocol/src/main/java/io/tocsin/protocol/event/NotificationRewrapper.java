package io.tocsin.protocol.event;

import static io.tocsin.protocol.xml.XmlCursor.orEmpty;

import io.tocsin.protocol.xml.XmlCursor;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlWriter;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import javax.xml.namespace.QName;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** Moves the content of an irregular notification into a standard wrapper, with its names and prefixes unchanged. */
final class NotificationRewrapper {
    /** Each child gets the wrapper's declarations, so many of both would multiply. */
    private static final int MOST_INHERITED_CHARACTERS = 1 << 20;

    private final XmlCursor cursor;
    private final XMLStreamReader token;
    private final XmlWriter out;
    private long inherited;

    private NotificationRewrapper(XmlCursor cursor, Instant eventTime) {
        this.cursor = cursor;
        this.token = cursor.token();
        this.out = Notifications.start(eventTime);
    }

    static byte[] rewrap(byte[] xml, int maxDepth, Instant eventTime, boolean dataWrapper) throws XmlException {
        return XmlCursor.read(xml, maxDepth, cursor -> {
            NotificationRewrapper rewrapper = new NotificationRewrapper(cursor, eventTime);
            while (cursor.depth() == 0) {
                cursor.next();
            }
            rewrapper.copyChildren(Map.of("", ""), dataWrapper);
            return rewrapper.out.toBytes();
        });
    }

    private void copyChildren(Map<String, String> outerScope, boolean dataWrapper)
            throws XMLStreamException, XmlException {
        Map<String, String> scope = withDeclarations(outerScope);
        int depth = cursor.depth();
        boolean unwrap = dataWrapper;
        while (cursor.depth() >= depth) {
            if (cursor.next() != XMLStreamConstants.START_ELEMENT || cursor.depth() != depth + 1) {
                continue;
            }
            if (unwrap && token.getLocalName().equals("data")) {
                copyChildren(scope, false);
                unwrap = false;
            } else if (!MessageOutline.isEventTime(cursor)) {
                copyElement(scope);
            }
        }
    }

    private void copyElement(Map<String, String> outerScope) throws XMLStreamException, XmlException {
        outerScope.forEach((prefix, namespace) -> inherited += prefix.length() + namespace.length());
        if (inherited > MOST_INHERITED_CHARACTERS) {
            throw new XmlException("the irregular notification has too many children to repeat its namespaces in each");
        }
        int depth = cursor.depth();
        copyStartTag(outerScope);
        while (cursor.depth() >= depth) {
            switch (cursor.next()) {
                case XMLStreamConstants.START_ELEMENT -> copyStartTag(Map.of());
                case XMLStreamConstants.END_ELEMENT -> out.end();
                case XMLStreamConstants.CHARACTERS, XMLStreamConstants.CDATA -> out.text(token.getText());
                default -> {}
            }
        }
    }

    private void copyStartTag(Map<String, String> outerScope) {
        out.start(orEmpty(token.getPrefix()), cursor.namespace(), token.getLocalName());
        withDeclarations(outerScope).forEach(out::declare);
        for (int i = 0; i < token.getAttributeCount(); i++) {
            QName name = token.getAttributeName(i);
            String prefix = name.getPrefix().isEmpty() ? "" : name.getPrefix() + ":";
            out.attribute(prefix + name.getLocalPart(), token.getAttributeValue(i));
        }
    }

    private Map<String, String> withDeclarations(Map<String, String> outerScope) {
        Map<String, String> scope = new LinkedHashMap<>(outerScope);
        for (int i = 0; i < token.getNamespaceCount(); i++) {
            scope.put(orEmpty(token.getNamespacePrefix(i)), orEmpty(token.getNamespaceURI(i)));
        }
        return scope;
    }
}
