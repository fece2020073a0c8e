package io.tocsin.protocol.event;

import static io.tocsin.protocol.xml.XmlCursor.orEmpty;

import io.tocsin.protocol.xml.XmlCursor;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlWriter;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import javax.xml.namespace.QName;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** Moves the content of an irregular notification into a standard wrapper, with its names and prefixes unchanged. */
final class NotificationRewrapper {
    /** Each child gets the wrapper's declarations, so many of both would multiply. */
    private static final int MAX_INHERITED_CHARACTERS = 1 << 20;

    private final XmlCursor cursor;
    private final XMLStreamReader token;
    private final XmlWriter out;
    private long inherited;

    private NotificationRewrapper(XmlCursor cursor, XmlWriter out) {
        this.cursor = cursor;
        this.token = cursor.token();
        this.out = out;
    }

    /**
     * Copies all but the event time.
     *
     * @param wrapper an open notification that has its event time
     * @param contentWrappers the names of a child whose own children are copied in its place
     */
    static byte[] rewrap(byte[] xml, int maxDepth, XmlWriter wrapper, Set<String> contentWrappers) throws XmlException {
        return XmlCursor.read(xml, maxDepth, cursor -> {
            NotificationRewrapper rewrapper = new NotificationRewrapper(cursor, wrapper);
            while (cursor.depth() == 0) {
                cursor.next();
            }
            rewrapper.copyChildren(Map.of("", ""), contentWrappers);
            return rewrapper.out.toBytes();
        });
    }

    private void copyChildren(Map<String, String> outerScope, Set<String> contentWrappers)
            throws XMLStreamException, XmlException {
        Map<String, String> scope = withDeclarations(outerScope);
        int depth = cursor.depth();
        boolean unwrap = true;
        while (cursor.depth() >= depth) {
            if (cursor.next() != XMLStreamConstants.START_ELEMENT || cursor.depth() != depth + 1) {
                continue;
            }
            if (unwrap && contentWrappers.contains(token.getLocalName())) {
                copyChildren(scope, Set.of());
                unwrap = false;
            } else if (!MessageOutline.isEventTime(cursor)) {
                copyElement(scope);
            }
        }
    }

    private void copyElement(Map<String, String> outerScope) throws XMLStreamException, XmlException {
        outerScope.forEach((prefix, namespace) -> inherited += prefix.length() + namespace.length());
        if (inherited > MAX_INHERITED_CHARACTERS) {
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
