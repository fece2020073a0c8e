package io.tocsin.filter.tree;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.xml.XMLConstants;
import org.jspecify.annotations.Nullable;

/** A node of the XPath 1.0 data model. Only {@link TreeBuilder} changes it, and only one thread looks at a tree. */
public final class TreeNode {
    public static final Comparator<TreeNode> DOCUMENT_ORDER = Comparator.<TreeNode>comparingInt(TreeNode::index)
            .thenComparing(TreeNode::kind)
            .thenComparing(TreeNode::qualifiedName);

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
    private final @Nullable TreeNode parent;
    private final String namespace;
    private final String prefix;
    private final String name;
    String value = "";

    @Nullable
    TreeNode first;

    @Nullable
    TreeNode next;

    List<TreeNode> attributes = List.of();
    Map<String, String> declarations = Map.of();
    private @Nullable List<TreeNode> namespaces;

    TreeNode(Kind kind, int index, @Nullable TreeNode parent, String namespace, String prefix, String name) {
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

    public @Nullable TreeNode parent() {
        return parent;
    }

    public @Nullable TreeNode firstChild() {
        return first;
    }

    public @Nullable TreeNode nextSibling() {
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

    public List<TreeNode> attributes() {
        return attributes;
    }

    /** The next node in document order, attributes apart, that is inside {@code scope}; null stands for the tree. */
    public @Nullable TreeNode following(@Nullable TreeNode scope) {
        return first != null ? first : afterSubtree(scope);
    }

    /** Like {@link #following}, but past this node's descendants. */
    public @Nullable TreeNode afterSubtree(@Nullable TreeNode scope) {
        for (TreeNode node = this; node != null && node != scope; node = node.parent) {
            if (node.next != null) {
                return node.next;
            }
        }
        return null;
    }

    /** The string-value of XPath 1.0 section 5. */
    public String text(WorkBudget work) {
        if (first == null || (first.next == null && first.kind == Kind.TEXT)) {
            String only = first == null ? value : first.value;
            work.read(only.length());
            return only;
        }
        StringBuilder text = new StringBuilder();
        for (TreeNode node = first; node != null; node = node.following(this)) {
            work.read(node.value.length());
            if (node.kind == Kind.TEXT) {
                text.append(node.value);
            }
        }
        return text.toString();
    }

    /** The namespace that a prefix stands for here, or null. The default namespace has the empty prefix. */
    public @Nullable String resolve(String wanted) {
        for (TreeNode node = this; node != null; node = node.parent) {
            String uri = node.declarations.get(wanted);
            if (uri != null) {
                return uri;
            }
        }
        return null;
    }

    /** The namespace nodes, made on first use and then kept, since node-sets go by identity. */
    public List<TreeNode> namespaces(WorkBudget work) {
        if (namespaces == null) {
            namespaces = isElement() ? namespacesInScope(work) : List.of();
        }
        return namespaces;
    }

    private List<TreeNode> namespacesInScope(WorkBudget work) {
        Map<String, String> scope = new LinkedHashMap<>(Map.of("xml", XMLConstants.XML_NS_URI));
        for (TreeNode node = this; node != null; node = node.parent) {
            // These nodes stay in memory, so they cost more than a visit.
            work.spend(1 + 64L * node.declarations.size());
            node.declarations.forEach(scope::putIfAbsent);
        }
        List<TreeNode> nodes = new ArrayList<>();
        scope.forEach((bound, uri) -> {
            if (!uri.isEmpty()) {
                TreeNode node = new TreeNode(Kind.NAMESPACE, index, this, "", "", bound);
                node.value = uri;
                nodes.add(node);
            }
        });
        nodes.sort(DOCUMENT_ORDER);
        return nodes;
    }
}
