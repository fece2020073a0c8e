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

/**
 * Parses and navigates DOM trees, for requests, replies and state. Events are never turned into a DOM on their way
 * through.
 */
public final class Xml {
    private static final DOMImplementation DOM = dom();

    private Xml() {}

    /**
     * Returns the root element, without comments and processing instructions. It accepts any encoding, but repairs
     * nothing.
     */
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

    /** Returns the node's namespace, which is empty if it has none. */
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

    /** Returns the child elements that have this local name, in any namespace. */
    public static List<Element> children(Node parent, String localName) {
        return children(parent).stream()
                .filter(child -> localName.equals(child.getLocalName()))
                .toList();
    }

    /** Returns the first child element that has this local name, in any namespace. */
    public static Optional<Element> child(Node parent, String localName) {
        return children(parent, localName).stream().findFirst();
    }

    /** Returns the trimmed text of the element that {@link #child} finds. */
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

    /** Maps each prefix that is in scope at an element to its namespace. The default namespace has the empty prefix. */
    public static Map<String, String> namespacesInScope(Element element) {
        Map<String, String> scope = new LinkedHashMap<>();
        for (Node node = element; node instanceof Element; node = node.getParentNode()) {
            declarations(node).forEach(scope::putIfAbsent);
        }
        return scope;
    }

    /** Returns the child elements as XML text, in which each declares all the namespaces that are in its scope. */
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
