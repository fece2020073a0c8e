package io.tocsin.protocol.xml;

import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import javax.xml.XMLConstants;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.w3c.dom.Text;

/**
 * Writes well-formed XML, whatever text it is given. The StAX writers cannot do this job: they throw or pass on a
 * character that XML forbids, and they cannot insert a fragment that is already XML. The caller is responsible for
 * names, which are not checked.
 */
public final class XmlWriter {
    private static final Map<String, String> ROOT_SCOPE = Map.of("xml", XMLConstants.XML_NS_URI);

    private static final class OpenElement {
        final String name;
        Map<String, String> scope;
        boolean ownsScope;

        OpenElement(String name, Map<String, String> scope) {
            this.name = name;
            this.scope = scope;
        }
    }

    private final StringBuilder xml = new StringBuilder();
    private final Deque<OpenElement> openElements = new ArrayDeque<>();
    private boolean inStartTag;

    /** Opens an element in the default namespace of its parent. */
    public XmlWriter start(String name) {
        closeStartTag();
        xml.append('<').append(name);
        openElements.push(new OpenElement(name, openElements.isEmpty() ? ROOT_SCOPE : openElements.element().scope));
        inStartTag = true;
        return this;
    }

    /** Opens an element and makes its namespace the default. */
    public XmlWriter start(String namespace, String name) {
        return start(name).declare("", namespace);
    }

    /** Opens an element with a prefix, which may be empty. */
    public XmlWriter start(String prefix, String namespace, String name) {
        return start(Xml.qualified(prefix, name)).declare(prefix, namespace);
    }

    /** Binds a prefix on the element that was just opened, unless it already has that namespace. */
    public XmlWriter declare(String prefix, String namespace) {
        OpenElement element = openElements.element();
        if (namespace.equals(element.scope.get(prefix))) {
            return this;
        }
        if (!element.ownsScope) {
            element.scope = new HashMap<>(element.scope);
            element.ownsScope = true;
        }
        element.scope.put(prefix, namespace);
        return attribute(prefix.isEmpty() ? "xmlns" : "xmlns:" + prefix, namespace);
    }

    /** Adds an attribute to the element just opened. */
    public XmlWriter attribute(String name, String value) {
        if (!inStartTag) {
            throw new IllegalStateException("attribute " + name + " comes after content");
        }
        xml.append(' ').append(name).append("=\"");
        escape(value, true);
        xml.append('"');
        return this;
    }

    /** Adds another element's attributes, but not its declarations, to the element just opened. */
    public XmlWriter attributesOf(Element other) {
        for (Node attribute : Xml.attributes(other)) {
            if (!Xml.isDeclaration(attribute)) {
                if (attribute.getPrefix() != null) {
                    declare(attribute.getPrefix(), Xml.namespace(attribute));
                }
                attribute(attribute.getNodeName(), attribute.getNodeValue());
            }
        }
        return this;
    }

    public XmlWriter text(String text) {
        closeStartTag();
        escape(text, false);
        return this;
    }

    /** Writes an element whose only content is the text of {@code value.toString()}. */
    public XmlWriter leaf(String name, Object value) {
        return start(name).text(value.toString()).end();
    }

    /** Adds a fragment without escaping it. The caller must know that it is well-formed. */
    public XmlWriter raw(String fragment) {
        closeStartTag();
        xml.append(fragment);
        return this;
    }

    /** Copies a tree and declares every prefix in its scope, since values and XPath expressions may use any of them. */
    public XmlWriter element(Element element) {
        return copy(element, Xml.namespacesInScope(element));
    }

    public XmlWriter end() {
        String name = openElements.pop().name;
        xml.append(inStartTag ? "/>" : "</" + name + ">");
        inStartTag = false;
        return this;
    }

    /** Closes all elements that are still open, and returns the XML. */
    @Override
    public String toString() {
        while (!openElements.isEmpty()) {
            end();
        }
        return xml.toString();
    }

    /** Returns the result of {@link #toString} in UTF-8. */
    public byte[] toBytes() {
        return toString().getBytes(StandardCharsets.UTF_8);
    }

    private XmlWriter copy(Element element, Map<String, String> declarations) {
        String ownPrefix = XmlCursor.orEmpty(element.getPrefix());
        start(ownPrefix, Xml.namespace(element), element.getLocalName());
        declarations.remove(ownPrefix);
        declarations.forEach(this::declare);
        attributesOf(element);
        for (Node child = element.getFirstChild(); child != null; child = child.getNextSibling()) {
            if (child instanceof Element inner) {
                copy(inner, Xml.declarations(inner));
            } else if (child instanceof Text text) {
                text(text.getData());
            }
        }
        return end();
    }

    private void closeStartTag() {
        if (inStartTag) {
            xml.append('>');
            inStartTag = false;
        }
    }

    private void escape(String given, boolean inAttribute) {
        String text = XmlText.legal(given);
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            switch (c) {
                case '<' -> xml.append("&lt;");
                case '>' -> xml.append("&gt;");
                case '&' -> xml.append("&amp;");
                case '\r' -> xml.append("&#13;");
                case '"' -> xml.append(inAttribute ? "&quot;" : "\"");
                case '\n' -> xml.append(inAttribute ? "&#10;" : "\n");
                case '\t' -> xml.append(inAttribute ? "&#9;" : "\t");
                default -> xml.append(c);
            }
        }
    }
}
