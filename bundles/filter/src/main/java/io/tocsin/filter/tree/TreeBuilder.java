package io.tocsin.filter.tree;

import io.tocsin.filter.tree.TreeNode.Kind;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Builds a tree from nodes that are added in document order. */
final class TreeBuilder {
    private final TreeNode root = new TreeNode(Kind.ROOT, 0, null, "", "", "");
    private TreeNode openElement = root;
    private @Nullable TreeNode previousSibling;
    private @Nullable StringBuilder joinedText;
    private int size = 1;

    TreeNode root() {
        return root;
    }

    /** Returns the number of nodes so far, which is also the index of the next node. */
    int size() {
        return size;
    }

    TreeNode start(String namespace, String prefix, String name) {
        openElement = append(Kind.ELEMENT, namespace, prefix, name);
        previousSibling = null;
        return openElement;
    }

    void declare(String prefix, String namespace) {
        if (openElement.declarations.isEmpty()) {
            openElement.declarations = Map.of(prefix, namespace);
            return;
        }
        if (openElement.declarations.size() == 1) {
            openElement.declarations = new HashMap<>(openElement.declarations);
        }
        openElement.declarations.put(prefix, namespace);
    }

    void attribute(String namespace, String prefix, String name, String value) {
        if (openElement.attributes.isEmpty()) {
            openElement.attributes = new ArrayList<>(2);
        }
        TreeNode attribute = new TreeNode(Kind.ATTRIBUTE, size++, openElement, namespace, prefix, name);
        attribute.value = value;
        openElement.attributes.add(attribute);
    }

    /** Adds text. Adjacent pieces, such as CDATA sections, are joined into one text node. */
    void text(String text) {
        if (previousSibling != null && previousSibling.kind() == Kind.TEXT) {
            joinedText = (joinedText == null ? new StringBuilder(previousSibling.value) : joinedText).append(text);
        } else if (!text.isEmpty()) {
            leaf(Kind.TEXT, "", text);
        }
    }

    void leaf(Kind kind, String name, String value) {
        append(kind, "", "", name).value = value;
    }

    void end() {
        finishText();
        previousSibling = openElement;
        openElement = Objects.requireNonNull(openElement.parent());
    }

    private TreeNode append(Kind kind, String namespace, String prefix, String name) {
        finishText();
        TreeNode node = new TreeNode(kind, size++, openElement, namespace, prefix, name);
        if (previousSibling == null) {
            openElement.firstChild = node;
        } else {
            previousSibling.nextSibling = node;
        }
        previousSibling = node;
        return node;
    }

    private void finishText() {
        if (joinedText != null && previousSibling != null) {
            previousSibling.value = joinedText.toString();
            joinedText = null;
        }
    }
}
