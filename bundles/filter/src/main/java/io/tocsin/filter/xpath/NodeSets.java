package io.tocsin.filter.xpath;

import io.tocsin.filter.tree.TreeNode;
import io.tocsin.filter.tree.WorkBudget;
import java.util.ArrayList;
import java.util.List;

/** Helps with node-sets in the form that Jaxen uses, which is a list in document order without duplicates. */
final class NodeSets {
    private NodeSets() {}

    /** Casts the value of an expression whose {@link XPathType} is a node-set. */
    @SuppressWarnings("unchecked")
    static List<TreeNode> of(Object value) {
        return (List<TreeNode>) value;
    }

    static List<TreeNode> inOrder(List<TreeNode> nodes, WorkBudget budget) {
        if (nodes.size() < 2) {
            return nodes;
        }
        budget.spend(nodes.size());
        nodes.sort(TreeNode.DOCUMENT_ORDER);
        List<TreeNode> distinct = new ArrayList<>(nodes.size());
        for (TreeNode node : nodes) {
            if (distinct.isEmpty() || distinct.get(distinct.size() - 1) != node) {
                distinct.add(node);
            }
        }
        return distinct;
    }
}
