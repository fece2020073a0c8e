package io.tocsin.servercore.rpc;

import io.tocsin.api.Filter;
import io.tocsin.api.RefusedException;
import io.tocsin.internal.access.NamedFilter;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.rpc.RpcError;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlText;
import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.servercore.schema.YangModuleRegistry;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.w3c.dom.Element;
import org.w3c.dom.Node;

/** Converts filters from and to the XML of requests and replies. */
public final class FilterXml {
    /** This is deeper than any filter that the engine can be set to take, including the state that holds it. */
    public static final int MAX_DEPTH = 1_000;

    /** What precedes an IETF module's name in its namespace (RFC 8407 section 4.9). */
    static final String IETF_MODULES = "urn:ietf:params:xml:ns:yang:";

    private static final Set<String> ENVELOPES = Set.of("", Namespaces.BASE, Namespaces.NOTIFICATION);
    private static final Pattern IETF_PREFIX = Pattern.compile("\\b((?:ietf|iana)-[\\w.-]{1,100}+):");

    private final YangModuleRegistry modules;

    public FilterXml(YangModuleRegistry modules) {
        this.modules = modules;
    }

    /** Reads the {@code <filter>} of RFC 6241 section 6, whose attributes may be in the base namespace or in none. */
    public Filter fromAttributes(Element filter) throws RpcException {
        Optional<String> select = attribute(filter, "select");
        String type = attribute(filter, "type")
                .orElse(select.isPresent() ? "xpath" : "subtree")
                .trim();
        return switch (type) {
            case "subtree" -> subtree(filter);
            case "xpath" ->
                xpath(
                        select.orElseThrow(() -> badAttribute(
                                "missing-attribute", "select", "an XPath filter needs the attribute select")),
                        filter);
            default ->
                throw badAttribute(
                        "bad-attribute", "type", "filter type " + Texts.quote(type) + " is neither subtree nor xpath");
        };
    }

    /** Reads an XPath or subtree filter in the form of RFC 8639 or RFC 8641. */
    public Filter fromLeaf(Element leaf) throws RpcException {
        return leaf.getLocalName().endsWith("xpath-filter") ? xpath(RpcParameters.value(leaf), leaf) : subtree(leaf);
    }

    /** Returns the namespace that follows from the name of an IETF or IANA module. */
    public static Optional<String> ietfNamespace(String module) {
        return IETF_PREFIX.matcher(module + ":").matches() ? Optional.of(IETF_MODULES + module) : Optional.empty();
    }

    /** Writes what {@link #fromLeaf} reads. */
    public static void write(XmlWriter xml, NamedFilter.Kind kind, Filter filter) {
        FilterElementNames names = FilterElementNames.of(kind);
        if (filter instanceof Filter.XPath xpath) {
            xml.start(names.namespace(), names.xpath());
            new TreeMap<>(xpath.namespaces()).forEach((prefix, namespace) -> {
                if (prefix.matches("(?!(?i:xml))[\\p{L}_][\\p{L}\\d_.-]*") && !namespace.isEmpty()) {
                    xml.declare(prefix, namespace);
                }
            });
            xml.text(xpath.expression());
        } else {
            xml.start(names.namespace(), names.subtree());
            elements((Filter.Subtree) filter).forEach(xml::element);
        }
        xml.end();
    }

    /** Returns the top-level elements of a subtree filter that has been compiled before. */
    public static List<Element> elements(Filter.Subtree filter) {
        try {
            String wrapped = "<filter>" + XmlText.of(filter.xml()).text() + "</filter>";
            return Xml.children(Xml.parse(wrapped.getBytes(StandardCharsets.UTF_8), MAX_DEPTH));
        } catch (XmlException e) {
            throw new RefusedException(RefusedException.Reason.INVALID_FILTER, e.getMessage());
        }
    }

    private static Filter subtree(Element filter) throws RpcException {
        if (Xml.children(filter).isEmpty() && !filter.getTextContent().isBlank()) {
            throw RpcException.element(
                    "bad-element",
                    filter.getLocalName(),
                    "a subtree filter holds elements, not the text " + Texts.quote(RpcParameters.value(filter)));
        }
        Set<String> inherited = new HashSet<>(ENVELOPES);
        if (filter.getLocalName()
                .equals(FilterElementNames.of(NamedFilter.Kind.STREAM).subtree())) {
            inherited.add(Namespaces.SUBSCRIBED_NOTIFICATIONS);
        }
        dropNamespaces(filter, inherited);
        return Filter.subtree(Xml.innerXml(filter));
    }

    /**
     * A filter element that was written without a namespace inherits that of the request, and would match nothing. This
     * removes the namespace, so that it matches any.
     */
    private static void dropNamespaces(Element parent, Set<String> inherited) {
        for (Element child : Xml.children(parent)) {
            dropNamespaces(child, inherited);
            if (child.getPrefix() == null && inherited.contains(Xml.namespace(child))) {
                child.getOwnerDocument().renameNode(child, null, child.getLocalName());
            }
        }
    }

    /**
     * Module names are prefixes too, unless the XML binds them otherwise (RFC 8639, {@code stream-xpath-filter}). The
     * filter engine adds the names of the devices' modules, and the namespaces of the IETF's follow from their names.
     */
    private Filter xpath(String expression, Element context) {
        return xpath(expression, Xml.namespacesInScope(context));
    }

    /** Returns an XPath filter whose prefixes are those that are declared, and otherwise the names of modules. */
    public Filter xpath(String expression, Map<String, String> declared) {
        Map<String, String> namespaces = new HashMap<>();
        IETF_PREFIX
                .matcher(expression)
                .results()
                .forEach(name -> namespaces.put(name.group(1), IETF_MODULES + name.group(1)));
        modules.all().forEach(module -> namespaces.put(module.name(), module.namespace()));
        namespaces.putAll(declared);
        namespaces.keySet().removeIf(prefix -> prefix.isEmpty() || !expression.contains(prefix + ":"));
        return Filter.xpath(expression, namespaces);
    }

    private static Optional<String> attribute(Element filter, String name) {
        return Xml.attributes(filter).stream()
                .filter(attribute -> name.equals(attribute.getLocalName()))
                .filter(attribute -> ENVELOPES.contains(Xml.namespace(attribute)))
                .map(Node::getNodeValue)
                .findFirst();
    }

    private static RpcException badAttribute(String tag, String attribute, String message) {
        return new RpcException(RpcError.of("protocol", tag, message)
                .withInfo("bad-attribute", attribute)
                .withInfo("bad-element", "filter"));
    }
}
