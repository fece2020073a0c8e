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

/** Builds a DOM of elements and text, and refuses a document that would be too large to hold or to copy. */
final class DomBuilder {
    /** Bounds the heap, since a node takes a few hundred bytes of it however short it was on the wire. */
    static final int MAX_NODES = 500_000;

    /** Bounds the output of {@link Xml#innerXml}, which repeats an element's namespace declarations in each child. */
    private static final long MAX_INHERITED_CHARACTERS = 64 << 20;

    private static final class OpenElement {
        final Node node;
        final long scopeLength;
        long children;

        OpenElement(Node node, long scopeLength) {
            this.node = node;
            this.scopeLength = scopeLength;
        }
    }

    private final XmlCursor cursor;
    private final XMLStreamReader token;
    private final Document document = Xml.newDocument();
    private final Deque<OpenElement> openElements = new ArrayDeque<>();
    private final StringBuilder text = new StringBuilder();
    private int nodes;

    DomBuilder(XmlCursor cursor) {
        this.cursor = cursor;
        this.token = cursor.token();
    }

    Element build() throws XMLStreamException, XmlException {
        openElements.push(new OpenElement(document, 0));
        for (int kind = cursor.next(); kind != XMLStreamConstants.END_DOCUMENT; kind = cursor.next()) {
            switch (kind) {
                case XMLStreamConstants.START_ELEMENT -> {
                    endText();
                    startElement();
                }
                case XMLStreamConstants.END_ELEMENT -> {
                    endText();
                    openElements.pop();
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
        if (!text.isEmpty() && openElements.size() > 1) {
            countNodes(1);
            openElements.element().node.appendChild(document.createTextNode(text.toString()));
        }
        text.setLength(0);
    }

    private void startElement() throws XmlException {
        countNodes(1 + token.getAttributeCount() + token.getNamespaceCount());
        OpenElement parent = openElements.element();
        if (++parent.children * parent.scopeLength > MAX_INHERITED_CHARACTERS) {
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
        openElements.push(new OpenElement(parent.node.appendChild(element), scopeLength));
    }

    private void countNodes(int addedNodes) throws XmlException {
        nodes += addedNodes;
        if (nodes > MAX_NODES) {
            throw new XmlException("the message has more than the limit of " + MAX_NODES + " XML nodes");
        }
    }
}
