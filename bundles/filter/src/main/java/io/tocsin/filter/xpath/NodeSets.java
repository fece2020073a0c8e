package io.tocsin.filter.xpath;

import io.tocsin.filter.tree.Node;
import io.tocsin.filter.tree.Work;
import java.util.ArrayList;
import java.util.List;

/** Node-sets as Jaxen passes them: lists in document order, without repeats. */
final class NodeSets {
    private NodeSets() {}

    /** The value of an expression whose {@link Type} is a node-set. */
    @SuppressWarnings("unchecked")
    static List<Node> of(Object value) {
        return (List<Node>) value;
    }

    static List<Node> inOrder(List<Node> nodes, Work work) {
        if (nodes.size() < 2) {
            return nodes;
        }
        work.spend(nodes.size());
        nodes.sort(Node.DOCUMENT_ORDER);
        List<Node> distinct = new ArrayList<>(nodes.size());
        for (Node node : nodes) {
            if (distinct.isEmpty() || distinct.get(distinct.size() - 1) != node) {
                distinct.add(node);
            }
        }
        return distinct;
    }
}
