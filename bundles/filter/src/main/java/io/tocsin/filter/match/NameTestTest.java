package io.tocsin.filter.match;

import io.tocsin.filter.tree.TreeNode;
import org.jspecify.annotations.Nullable;

/**
 * A test of an element's or attribute's name.
 *
 * @param namespace empty for none, null for any
 * @param local null for any
 */
public record NameTestTest(
        @Nullable String namespace, @Nullable String local) {
    public boolean matches(TreeNode node) {
        return (local == null || local.equals(node.name()))
                && (namespace == null || namespace.equals(node.namespace()));
    }
}
