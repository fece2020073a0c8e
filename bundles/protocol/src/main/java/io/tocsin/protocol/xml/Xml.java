package io.tocsin.protocol.xml;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.xml.XMLConstants;
import javax.xml.namespace.QName;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.DOMImplementation;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.NamedNodeMap;
import org.w3c.dom.Node;

/** Trees, for requests, replies and state. Events on their way through never become one. */
public final class Xml {
    private static final DOMImplementation DOM = dom();

    private Xml() {}

    /** The root element, without comments and processing instructions. Any encoding is read; nothing is repaired. */
    public static Element parse(byte[] xml, int maxDepth) throws XmlException {
        return parse(XmlText.decode(xml), maxDepth);
    }

    public static Element parse(String xml) throws XmlException {
        return parse(XmlText.of(xml), XmlCursor.DEFAULT_MAX_DEPTH);
    }

    private static Element parse(XmlText xml, int maxDepth) throws XmlException {
        if (xml.repaired()) {
            throw new XmlException("not well-formed XML: it has bytes or characters that XML does not allow");
        }
        return XmlCursor.read(xml.utf8(), maxDepth, cursor -> new DomBuilder(cursor).build());
    }

    public static Document newDocument() {
        return DOM.createDocument(null, null, null);
    }

    /** Empty for no namespace. */
    public static String namespace(Node node) {
        return XmlCursor.orEmpty(node.getNamespaceURI());
    }

    public static QName name(Node node) {
        return new QName(namespace(node), node.getLocalName());
    }

    public static List<Element> children(Node parent) {
        List<Element> children = new ArrayList<>();
        for (Node child = parent.getFirstChild(); child != null; child = child.getNextSibling()) {
            if (child instanceof Element element) {
                children.add(element);
            }
        }
        return children;
    }

    /** The children with this local name, in any namespace. */
    public static List<Element> children(Node parent, String localName) {
        return children(parent).stream()
                .filter(child -> localName.equals(child.getLocalName()))
                .toList();
    }

    /** The first child with this local name, in any namespace. */
    public static Optional<Element> child(Node parent, String localName) {
        return children(parent, localName).stream().findFirst();
    }

    /** The trimmed text of {@link #child}. */
    public static Optional<String> text(Node parent, String localName) {
        return child(parent, localName).map(child -> child.getTextContent().trim());
    }

    public static List<Node> attributes(Node element) {
        NamedNodeMap all = element.getAttributes();
        List<Node> attributes = new ArrayList<>();
        for (int i = 0; i < all.getLength(); i++) {
            attributes.add(all.item(i));
        }
        return attributes;
    }

    /** The namespace of each prefix that is declared at an element or above it; the default one has prefix "". */
    public static Map<String, String> namespacesInScope(Element element) {
        Map<String, String> scope = new LinkedHashMap<>();
        for (Node node = element; node instanceof Element; node = node.getParentNode()) {
            declarations(node).forEach(scope::putIfAbsent);
        }
        return scope;
    }

    /** The children as text, each declaring all the namespaces in its scope. */
    public static String innerXml(Element parent) {
        XmlWriter xml = new XmlWriter();
        children(parent).forEach(xml::element);
        return xml.toString();
    }

    static Map<String, String> declarations(Node element) {
        Map<String, String> declared = new LinkedHashMap<>();
        for (Node attribute : attributes(element)) {
            if (isDeclaration(attribute)) {
                declared.put(attribute.getPrefix() == null ? "" : attribute.getLocalName(), attribute.getNodeValue());
            }
        }
        return declared;
    }

    static boolean isDeclaration(Node attribute) {
        return XMLConstants.XMLNS_ATTRIBUTE_NS_URI.equals(attribute.getNamespaceURI());
    }

    static String qualified(String prefix, String localName) {
        return prefix.isEmpty() ? localName : prefix + ":" + localName;
    }

    private static DOMImplementation dom() {
        try {
            return DocumentBuilderFactory.newInstance().newDocumentBuilder().getDOMImplementation();
        } catch (ParserConfigurationException e) {
            throw new IllegalStateException("this JVM has no DOM", e);
        }
    }
}
