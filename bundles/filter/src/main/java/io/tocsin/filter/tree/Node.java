package io.tocsin.filter.tree;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.xml.XMLConstants;
import org.jspecify.annotations.Nullable;

/** A node of the XPath 1.0 data model. Only {@link TreeBuilder} changes it, and only one thread looks at a tree. */
public final class Node {
    public static final Comparator<Node> DOCUMENT_ORDER =
            Comparator.<Node>comparingInt(Node::index).thenComparing(Node::kind).thenComparing(Node::qualifiedName);

    /** An element comes before its namespaces, and those before its attributes. */
    public enum Kind {
        ROOT,
        ELEMENT,
        NAMESPACE,
        ATTRIBUTE,
        TEXT,
        COMMENT,
        INSTRUCTION
    }

    private final Kind kind;
    private final int index;
    private final @Nullable Node parent;
    private final String namespace;
    private final String prefix;
    private final String name;
    String value = "";

    @Nullable
    Node first;

    @Nullable
    Node next;

    List<Node> attributes = List.of();
    Map<String, String> declarations = Map.of();
    private @Nullable List<Node> namespaces;

    Node(Kind kind, int index, @Nullable Node parent, String namespace, String prefix, String name) {
        this.kind = kind;
        this.index = index;
        this.parent = parent;
        this.namespace = namespace;
        this.prefix = prefix;
        this.name = name;
    }

    public Kind kind() {
        return kind;
    }

    public boolean isElement() {
        return kind == Kind.ELEMENT;
    }

    /** Whether it belongs to an element without being its child. */
    public boolean isAttached() {
        return kind == Kind.ATTRIBUTE || kind == Kind.NAMESPACE;
    }

    /** The place in document order, from 0 for the root. Namespace nodes share their element's. */
    public int index() {
        return index;
    }

    public @Nullable Node parent() {
        return parent;
    }

    public @Nullable Node firstChild() {
        return first;
    }

    public @Nullable Node nextSibling() {
        return next;
    }

    /** Empty for none. */
    public String namespace() {
        return namespace;
    }

    /** The local name; the target of an instruction; the prefix that a namespace node binds. */
    public String name() {
        return name;
    }

    public String qualifiedName() {
        return prefix.isEmpty() ? name : prefix + ":" + name;
    }

    public List<Node> attributes() {
        return attributes;
    }

    /** The next node in document order, attributes apart, that is inside {@code scope}; null stands for the tree. */
    public @Nullable Node following(@Nullable Node scope) {
        return first != null ? first : afterSubtree(scope);
    }

    /** Like {@link #following}, but past this node's descendants. */
    public @Nullable Node afterSubtree(@Nullable Node scope) {
        for (Node node = this; node != null && node != scope; node = node.parent) {
            if (node.next != null) {
                return node.next;
            }
        }
        return null;
    }

    /** The string-value of XPath 1.0 section 5. */
    public String text(Work work) {
        if (first == null || (first.next == null && first.kind == Kind.TEXT)) {
            String only = first == null ? value : first.value;
            work.read(only.length());
            return only;
        }
        StringBuilder text = new StringBuilder();
        for (Node node = first; node != null; node = node.following(this)) {
            work.read(node.value.length());
            if (node.kind == Kind.TEXT) {
                text.append(node.value);
            }
        }
        return text.toString();
    }

    /** The namespace that a prefix stands for here, or null. The default namespace has the empty prefix. */
    public @Nullable String resolve(String wanted) {
        for (Node node = this; node != null; node = node.parent) {
            String uri = node.declarations.get(wanted);
            if (uri != null) {
                return uri;
            }
        }
        return null;
    }

    /** The namespace nodes, made on first use and then kept, since node-sets go by identity. */
    public List<Node> namespaces(Work work) {
        if (namespaces == null) {
            namespaces = isElement() ? namespacesInScope(work) : List.of();
        }
        return namespaces;
    }

    private List<Node> namespacesInScope(Work work) {
        Map<String, String> scope = new LinkedHashMap<>(Map.of("xml", XMLConstants.XML_NS_URI));
        for (Node node = this; node != null; node = node.parent) {
            // These nodes stay in memory, so they cost more than a visit.
            work.spend(1 + 64L * node.declarations.size());
            node.declarations.forEach(scope::putIfAbsent);
        }
        List<Node> nodes = new ArrayList<>();
        scope.forEach((bound, uri) -> {
            if (!uri.isEmpty()) {
                Node node = new Node(Kind.NAMESPACE, index, this, "", "", bound);
                node.value = uri;
                nodes.add(node);
            }
        });
        nodes.sort(DOCUMENT_ORDER);
        return nodes;
    }
}
