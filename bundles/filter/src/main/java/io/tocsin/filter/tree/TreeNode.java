package io.tocsin.filter.tree;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.xml.XMLConstants;
import org.jspecify.annotations.Nullable;

/** A node of the XPath 1.0 data model. Only {@link TreeBuilder} changes it, and only one thread may use a tree. */
public final class TreeNode {
    public static final Comparator<TreeNode> DOCUMENT_ORDER = Comparator.<TreeNode>comparingInt(TreeNode::index)
            .thenComparing(TreeNode::kind)
            .thenComparing(TreeNode::qualifiedName);

    /** The kinds are in document order: an element precedes its namespaces, which precede its attributes. */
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
    TreeNode firstChild;

    @Nullable
    TreeNode nextSibling;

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

    /** Returns whether this is an attribute or namespace node, which has a parent element but is not its child. */
    public boolean isAttached() {
        return kind == Kind.ATTRIBUTE || kind == Kind.NAMESPACE;
    }

    /** Returns the position in document order, where the root is 0. A namespace node has the index of its element. */
    public int index() {
        return index;
    }

    public @Nullable TreeNode parent() {
        return parent;
    }

    public @Nullable TreeNode firstChild() {
        return firstChild;
    }

    public @Nullable TreeNode nextSibling() {
        return nextSibling;
    }

    /** Returns the namespace, which is empty if the node has none. */
    public String namespace() {
        return namespace;
    }

    /** Returns the local name, the target of a processing instruction, or the prefix that a namespace node binds. */
    public String name() {
        return name;
    }

    public String qualifiedName() {
        return prefix.isEmpty() ? name : prefix + ":" + name;
    }

    public List<TreeNode> attributes() {
        return attributes;
    }

    /**
     * Returns the next node in document order, not counting attributes, or null if there is none inside {@code scope}.
     * A null scope stands for the whole tree.
     */
    public @Nullable TreeNode following(@Nullable TreeNode scope) {
        return firstChild != null ? firstChild : afterSubtree(scope);
    }

    /** Works like {@link #following}, but skips this node's descendants. */
    public @Nullable TreeNode afterSubtree(@Nullable TreeNode scope) {
        for (TreeNode node = this; node != null && node != scope; node = node.parent) {
            if (node.nextSibling != null) {
                return node.nextSibling;
            }
        }
        return null;
    }

    /** Returns the string-value that XPath 1.0 section 5 defines. */
    public String text(WorkBudget budget) {
        if (firstChild == null || (firstChild.nextSibling == null && firstChild.kind == Kind.TEXT)) {
            String singleText = firstChild == null ? value : firstChild.value;
            budget.spendOnText(singleText.length());
            return singleText;
        }
        StringBuilder text = new StringBuilder();
        for (TreeNode node = firstChild; node != null; node = node.following(this)) {
            budget.spendOnText(node.value.length());
            if (node.kind == Kind.TEXT) {
                text.append(node.value);
            }
        }
        return text.toString();
    }

    /** Returns the namespace that a prefix has at this node, or null. The default namespace has the empty prefix. */
    public @Nullable String resolve(String wantedPrefix) {
        for (TreeNode node = this; node != null; node = node.parent) {
            String uri = node.declarations.get(wantedPrefix);
            if (uri != null) {
                return uri;
            }
        }
        return null;
    }

    /** Returns the namespace nodes. They are made on first use and then kept, because node-sets compare by identity. */
    public List<TreeNode> namespaces(WorkBudget budget) {
        if (namespaces == null) {
            namespaces = isElement() ? namespacesInScope(budget) : List.of();
        }
        return namespaces;
    }

    private List<TreeNode> namespacesInScope(WorkBudget budget) {
        Map<String, String> scope = new LinkedHashMap<>(Map.of("xml", XMLConstants.XML_NS_URI));
        for (TreeNode node = this; node != null; node = node.parent) {
            // These nodes stay in memory, so they cost more than a visit.
            budget.spend(1 + 64L * node.declarations.size());
            node.declarations.forEach(scope::putIfAbsent);
        }
        List<TreeNode> nodes = new ArrayList<>();
        scope.forEach((boundPrefix, uri) -> {
            if (!uri.isEmpty()) {
                TreeNode node = new TreeNode(Kind.NAMESPACE, index, this, "", "", boundPrefix);
                node.value = uri;
                nodes.add(node);
            }
        });
        nodes.sort(DOCUMENT_ORDER);
        return nodes;
    }
}
