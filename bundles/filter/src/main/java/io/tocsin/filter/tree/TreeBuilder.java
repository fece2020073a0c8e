package io.tocsin.filter.tree;

import io.tocsin.filter.tree.TreeNode.Kind;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Makes a tree from its parts in document order. */
final class TreeBuilder {
    private final TreeNode root = new TreeNode(Kind.ROOT, 0, null, "", "", "");
    private TreeNode open = root;
    private @Nullable TreeNode last;
    private @Nullable StringBuilder joined;
    private int size = 1;

    TreeNode root() {
        return root;
    }

    /** The number of nodes so far, which is the index of the next. */
    int size() {
        return size;
    }

    TreeNode start(String namespace, String prefix, String name) {
        open = append(Kind.ELEMENT, namespace, prefix, name);
        last = null;
        return open;
    }

    void declare(String prefix, String namespace) {
        if (open.declarations.isEmpty()) {
            open.declarations = Map.of(prefix, namespace);
            return;
        }
        if (open.declarations.size() == 1) {
            open.declarations = new HashMap<>(open.declarations);
        }
        open.declarations.put(prefix, namespace);
    }

    void attribute(String namespace, String prefix, String name, String value) {
        if (open.attributes.isEmpty()) {
            open.attributes = new ArrayList<>(2);
        }
        TreeNode attribute = new TreeNode(Kind.ATTRIBUTE, size++, open, namespace, prefix, name);
        attribute.value = value;
        open.attributes.add(attribute);
    }

    /** Adjacent pieces, such as CDATA sections, become one text node. */
    void text(String text) {
        if (last != null && last.kind() == Kind.TEXT) {
            joined = (joined == null ? new StringBuilder(last.value) : joined).append(text);
        } else if (!text.isEmpty()) {
            leaf(Kind.TEXT, "", text);
        }
    }

    void leaf(Kind kind, String name, String value) {
        append(kind, "", "", name).value = value;
    }

    void end() {
        finishText();
        last = open;
        open = Objects.requireNonNull(open.parent());
    }

    private TreeNode append(Kind kind, String namespace, String prefix, String name) {
        finishText();
        TreeNode node = new TreeNode(kind, size++, open, namespace, prefix, name);
        if (last == null) {
            open.first = node;
        } else {
            last.next = node;
        }
        last = node;
        return node;
    }

    private void finishText() {
        if (joined != null && last != null) {
            last.value = joined.toString();
            joined = null;
        }
    }
}
