package io.tocsin.filter.xpath;

import io.tocsin.filter.tree.TreeNode;
import io.tocsin.filter.tree.WorkBudget;
import java.util.ArrayList;
import java.util.List;

/** Node-sets as Jaxen passes them: lists in document order, without repeats. */
final class NodeSets {
    private NodeSets() {}

    /** The value of an expression whose {@link XPathType} is a node-set. */
    @SuppressWarnings("unchecked")
    static List<TreeNode> of(Object value) {
        return (List<TreeNode>) value;
    }

    static List<TreeNode> inOrder(List<TreeNode> nodes, WorkBudget work) {
        if (nodes.size() < 2) {
            return nodes;
        }
        work.spend(nodes.size());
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
