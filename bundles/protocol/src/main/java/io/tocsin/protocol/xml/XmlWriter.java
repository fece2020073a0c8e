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
 * Writes well-formed XML from any text. StAX writers will not do: given a character that XML forbids, they throw or
 * pass it on, and they cannot take a fragment that is XML already. Names are the caller's, and are not checked.
 */
public final class XmlWriter {
    private static final Map<String, String> TOP_SCOPE = Map.of("xml", XMLConstants.XML_NS_URI);

    private static final class Open {
        final String name;
        Map<String, String> scope;
        boolean ownsScope;

        Open(String name, Map<String, String> scope) {
            this.name = name;
            this.scope = scope;
        }
    }

    private final StringBuilder xml = new StringBuilder();
    private final Deque<Open> open = new ArrayDeque<>();
    private boolean inStartTag;

    /** Opens an element in the default namespace of its parent. */
    public XmlWriter start(String name) {
        closeStartTag();
        xml.append('<').append(name);
        open.push(new Open(name, open.isEmpty() ? TOP_SCOPE : open.element().scope));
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

    /** Binds a prefix on the element just opened, unless it is bound so already. */
    public XmlWriter declare(String prefix, String namespace) {
        Open element = open.element();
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

    /** An element with nothing but text: what {@code value} prints as. */
    public XmlWriter leaf(String name, Object value) {
        return start(name).text(value.toString()).end();
    }

    /** Adds what is known to be well-formed. */
    public XmlWriter raw(String fragment) {
        closeStartTag();
        xml.append(fragment);
        return this;
    }

    /** Copies a tree, with every prefix in its scope, since values and XPath expressions may use any of them. */
    public XmlWriter element(Element element) {
        return copy(element, Xml.namespacesInScope(element));
    }

    public XmlWriter end() {
        String name = open.pop().name;
        xml.append(inStartTag ? "/>" : "</" + name + ">");
        inStartTag = false;
        return this;
    }

    /** Closes what is still open, and gives the text. */
    @Override
    public String toString() {
        while (!open.isEmpty()) {
            end();
        }
        return xml.toString();
    }

    /** {@link #toString} in UTF-8. */
    public byte[] toBytes() {
        return toString().getBytes(StandardCharsets.UTF_8);
    }

    private XmlWriter copy(Element element, Map<String, String> declarations) {
        String own = XmlCursor.orEmpty(element.getPrefix());
        start(own, Xml.namespace(element), element.getLocalName());
        declarations.remove(own);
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
