package io.tocsin.protocol.xml;

import static io.tocsin.protocol.xml.XmlCursor.orEmpty;

import java.util.ArrayDeque;
import java.util.Deque;
import javax.xml.XMLConstants;
import javax.xml.namespace.QName;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.Node;

/** Builds a DOM of elements and text, of a size that is safe to hold and to copy. */
final class DomBuilder {
    /** A node takes some hundred bytes of heap, however few it took on the wire. */
    static final int MAX_NODES = 500_000;

    /** {@link Xml#innerXml} repeats an element's scope in each of its children. */
    private static final long MOST_INHERITED_CHARACTERS = 64 << 20;

    private static final class Open {
        final Node node;
        final long scopeLength;
        long children;

        Open(Node node, long scopeLength) {
            this.node = node;
            this.scopeLength = scopeLength;
        }
    }

    private final XmlCursor cursor;
    private final XMLStreamReader token;
    private final Document document = Xml.newDocument();
    private final Deque<Open> open = new ArrayDeque<>();
    private final StringBuilder text = new StringBuilder();
    private int nodes;

    DomBuilder(XmlCursor cursor) {
        this.cursor = cursor;
        this.token = cursor.token();
    }

    Element build() throws XMLStreamException, XmlException {
        open.push(new Open(document, 0));
        for (int kind = cursor.next(); kind != XMLStreamConstants.END_DOCUMENT; kind = cursor.next()) {
            switch (kind) {
                case XMLStreamConstants.START_ELEMENT -> {
                    endText();
                    startElement();
                }
                case XMLStreamConstants.END_ELEMENT -> {
                    endText();
                    open.pop();
                }
                case XMLStreamConstants.CHARACTERS, XMLStreamConstants.CDATA -> text.append(token.getText());
                default -> {}
            }
        }
        if (document.getDocumentElement() == null) {
            throw new XmlException("not well-formed XML: there is no element");
        }
        return document.getDocumentElement();
    }

    private void endText() throws XmlException {
        if (!text.isEmpty() && open.size() > 1) {
            count(1);
            open.element().node.appendChild(document.createTextNode(text.toString()));
        }
        text.setLength(0);
    }

    private void startElement() throws XmlException {
        count(1 + token.getAttributeCount() + token.getNamespaceCount());
        Open parent = open.element();
        if (++parent.children * parent.scopeLength > MOST_INHERITED_CHARACTERS) {
            throw new XmlException("an element has too many children for the namespaces that they inherit");
        }
        Element element = document.createElementNS(
                token.getNamespaceURI(), Xml.qualified(orEmpty(token.getPrefix()), token.getLocalName()));
        long scopeLength = parent.scopeLength;
        for (int i = 0; i < token.getNamespaceCount(); i++) {
            String prefix = orEmpty(token.getNamespacePrefix(i));
            String name = prefix.isEmpty() ? "xmlns" : "xmlns:" + prefix;
            String namespace = orEmpty(token.getNamespaceURI(i));
            element.setAttributeNS(XMLConstants.XMLNS_ATTRIBUTE_NS_URI, name, namespace);
            scopeLength += name.length() + namespace.length();
        }
        for (int i = 0; i < token.getAttributeCount(); i++) {
            QName name = token.getAttributeName(i);
            element.setAttributeNS(
                    name.getNamespaceURI(),
                    Xml.qualified(name.getPrefix(), name.getLocalPart()),
                    token.getAttributeValue(i));
        }
        open.push(new Open(parent.node.appendChild(element), scopeLength));
    }

    private void count(int more) throws XmlException {
        nodes += more;
        if (nodes > MAX_NODES) {
            throw new XmlException("the message has more than the limit of " + MAX_NODES + " XML nodes");
        }
    }
}
