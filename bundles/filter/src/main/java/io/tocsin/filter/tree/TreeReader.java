package io.tocsin.filter.tree;

import static io.tocsin.protocol.xml.XmlCursor.orEmpty;

import io.tocsin.filter.tree.Node.Kind;
import io.tocsin.protocol.xml.XmlCursor;
import io.tocsin.protocol.xml.XmlException;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** Reads what is inside a document's outermost element into a tree, whose root takes that element's place. */
public final class TreeReader {
    private final TreeBuilder tree = new TreeBuilder();
    private final boolean event;
    private final int maxNodes;
    private final int maxDepth;

    private TreeReader(boolean event, int maxNodes, int maxDepth) {
        this.event = event;
        this.maxNodes = maxNodes;
        this.maxDepth = maxDepth;
    }

    /** The content of a notification: its child elements but {@code eventTime}. Nesting was checked on arrival. */
    public static Node event(byte[] notification, int maxNodes) throws XmlException {
        return XmlCursor.read(notification, Integer.MAX_VALUE, new TreeReader(true, maxNodes, Integer.MAX_VALUE)::read);
    }

    /** All that the outermost element holds, which does not count towards the depth. */
    public static Node content(byte[] xml, int maxDepth) throws XmlException {
        return XmlCursor.read(xml, Integer.MAX_VALUE, new TreeReader(false, Integer.MAX_VALUE, maxDepth)::read);
    }

    private Node read(XmlCursor cursor) throws XMLStreamException, XmlException {
        int outside = event ? 1 : 0;
        for (int kind = cursor.next(); kind != XMLStreamConstants.END_DOCUMENT; kind = cursor.next()) {
            if (kind == XMLStreamConstants.START_ELEMENT) {
                start(cursor);
            } else if (kind == XMLStreamConstants.END_ELEMENT) {
                if (cursor.depth() > 0) {
                    tree.end();
                }
            } else if (cursor.depth() > outside) {
                leaf(kind, cursor.token());
            }
            if (tree.size() > maxNodes) {
                throw new XmlException("the event has more than the limit of " + maxNodes + " nodes");
            }
        }
        return tree.root();
    }

    private void start(XmlCursor cursor) throws XMLStreamException, XmlException {
        XMLStreamReader token = cursor.token();
        if (event && cursor.depth() == 2 && token.getLocalName().equals("eventTime")) {
            while (cursor.depth() > 1) {
                cursor.next();
            }
            return;
        }
        if (cursor.depth() - 1 > maxDepth) {
            throw new XmlException("elements are nested deeper than the limit of " + maxDepth);
        }
        if (cursor.depth() > 1) {
            tree.start(cursor.namespace(), orEmpty(token.getPrefix()), token.getLocalName());
            for (int i = 0, count = token.getAttributeCount(); i < count; i++) {
                tree.attribute(
                        orEmpty(token.getAttributeNamespace(i)),
                        orEmpty(token.getAttributePrefix(i)),
                        token.getAttributeLocalName(i),
                        token.getAttributeValue(i));
            }
        }
        for (int i = 0, count = token.getNamespaceCount(); i < count; i++) {
            tree.declare(orEmpty(token.getNamespacePrefix(i)), orEmpty(token.getNamespaceURI(i)));
        }
    }

    private void leaf(int kind, XMLStreamReader token) {
        switch (kind) {
            case XMLStreamConstants.COMMENT -> tree.leaf(Kind.COMMENT, "", token.getText());
            case XMLStreamConstants.PROCESSING_INSTRUCTION ->
                tree.leaf(Kind.INSTRUCTION, token.getPITarget(), orEmpty(token.getPIData()));
            default -> tree.text(token.getText());
        }
    }
}
