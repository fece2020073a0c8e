package io.tocsin.servercore.data;

import io.tocsin.protocol.xml.Xml;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.w3c.dom.Element;
import org.w3c.dom.Node;

/**
 * Holds the few facts that selecting and comparing need to know of the schema.
 *
 * @param modules the name of each namespace's module
 * @param lists by the namespace of the top-level node, what {@link DatastoreSection#keys} says
 */
public record SchemaShape(Map<String, String> modules, Map<String, Map<String, List<String>>> lists) {
    /** This stands for the key of a leaf-list, which is its own value. */
    public static final String SELF = ".";

    /** Returns the key leaves of a list entry, {@link #SELF} for a leaf-list, and none for any other node. */
    List<String> keys(Element node) {
        StringBuilder path = new StringBuilder(node.getLocalName());
        Node top = node;
        while (top.getParentNode() instanceof Element parent && parent.getParentNode() instanceof Element) {
            path.insert(0, parent.getLocalName() + "/");
            top = parent;
        }
        return lists.getOrDefault(Xml.namespace(top), Map.of()).getOrDefault(path.toString(), List.of());
    }

    /**
     * The children by their step in a path (RFC 8040 section 3.5.3). Empty if a path cannot tell them apart: in
     * anydata, and among the entries of a list without keys.
     */
    Optional<Map<String, Element>> children(Element parent) {
        if (parent.getLocalName().endsWith("-subtree-filter")) {
            return Optional.empty();
        }
        Map<String, Element> children = new LinkedHashMap<>();
        for (Element child : Xml.children(parent)) {
            String module = modules.get(Xml.namespace(child));
            if (module == null) {
                return Optional.empty();
            }
            String qualifier = Xml.namespace(child).equals(Xml.namespace(parent)) ? "" : module + ":";
            if (children.put(qualifier + child.getLocalName() + keyValues(child), child) != null) {
                return Optional.empty();
            }
        }
        return Optional.of(children);
    }

    /** Escapes a value so that it can stand in one segment of a path (RFC 8040 section 3.5.3). */
    public static String percentEncode(String value) {
        return URLEncoder.encode(value, StandardCharsets.UTF_8)
                .replace("+", "%20")
                .replace("*", "%2A");
    }

    private String keyValues(Element entry) {
        List<String> keys = keys(entry);
        return keys.stream()
                .map(key -> key.equals(SELF) ? Optional.of(entry) : Xml.child(entry, key))
                .map(leaf -> leaf.map(Node::getTextContent).orElse(""))
                .map(SchemaShape::percentEncode)
                .collect(Collectors.joining(",", keys.isEmpty() ? "" : "=", ""));
    }
}
