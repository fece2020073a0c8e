package io.tocsin.filter.match;

import io.tocsin.filter.tree.TreeNode;
import org.jspecify.annotations.Nullable;

/**
 * Matches the name of an element or attribute. XPath calls this a name test.
 *
 * @param namespace the required namespace, which is empty for no namespace and null for any
 * @param local the required local name, or null for any
 */
public record NameMatcher(
        @Nullable String namespace, @Nullable String local) {
    public boolean matches(TreeNode node) {
        return (local == null || local.equals(node.name()))
                && (namespace == null || namespace.equals(node.namespace()));
    }
}
