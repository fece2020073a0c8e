package io.tocsin.servercore.data;

import io.tocsin.protocol.xml.Xml;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.w3c.dom.Element;
import org.w3c.dom.Node;

/**
 * Follows a selection from sample to sample, and gives what happened to it as YANG Patch edits (RFC 8641 section 3.3).
 */
public final class ChangeTracker {
    /** Beyond this, nodes that came and went are forgotten, so that a long dampening period has a bounded cost. */
    private static final int MAX_PENDING_CHANGES = 50_000;

    private static final int HEAP_PER_NODE = 100;
    private static final int HEAP_PER_CHANGE = 200;

    private static final String CREATE = "create";
    private static final String DELETE = "delete";
    private static final String REPLACE = "replace";

    /**
     * One edit of RFC 8072.
     *
     * @param value empty for a delete
     */
    public record Edit(String operation, String target, Optional<Element> value) {}

    /** Records what has happened to one node since the last update. */
    private record Change(boolean isNew, String operation) {
        Change then(Change later) {
            return new Change(
                    isNew, operation.equals(CREATE) && later.operation.equals(REPLACE) ? CREATE : later.operation);
        }
    }

    private final Map<String, Change> pending = new LinkedHashMap<>();
    private Element data;
    private SchemaShape shape;

    /** Starts from what the receiver has. */
    public ChangeTracker(Element data, SchemaShape shape) {
        this.data = data;
        this.shape = shape;
    }

    /** Returns the latest sample. */
    public Element data() {
        return data;
    }

    public void observe(Element newData, SchemaShape newShape) {
        compareChildren("", data, newData, newShape);
        data = newData;
        shape = newShape;
        if (pending.size() > MAX_PENDING_CHANGES) {
            pending.values()
                    .removeIf(change -> change.isNew() && change.operation().equals(DELETE));
        }
    }

    /** Returns one edit for each changed node. It has the node's latest value, even where that is the old one again. */
    public List<Edit> edits() {
        Map<Element, Map<String, Element>> index = new HashMap<>();
        List<Edit> edits = new ArrayList<>();
        pending.forEach((target, change) -> {
            if (!isInsideAnother(target)) {
                Optional<Element> value = change.operation().equals(DELETE) ? Optional.empty() : find(target, index);
                edits.add(new Edit(change.operation(), target, value));
            }
        });
        return edits;
    }

    /** Estimates the heap that it would take with {@code sample} as its latest sample. */
    public long estimateHeap(Element sample) {
        return estimateTree(sample) + (long) pending.size() * HEAP_PER_CHANGE;
    }

    private static long estimateTree(Node node) {
        String value = node.getNodeValue();
        long bytes = HEAP_PER_NODE + (value == null ? 0 : 2L * value.length());
        bytes += node.hasAttributes() ? (long) node.getAttributes().getLength() * HEAP_PER_NODE : 0;
        for (Node child = node.getFirstChild(); child != null; child = child.getNextSibling()) {
            bytes += estimateTree(child);
        }
        return bytes;
    }

    /** Forgets the changes, once the receiver has been sent them. */
    public void clear() {
        pending.clear();
    }

    /**
     * Records how the children differ. Returns false if paths cannot tell them apart, so that the parent must be
     * replaced as a whole.
     */
    private boolean compareChildren(String path, Element old, Element now, SchemaShape newShape) {
        Optional<Map<String, Element>> before = shape.children(old);
        Optional<Map<String, Element>> after = newShape.children(now);
        if (before.isEmpty() || after.isEmpty()) {
            return false;
        }
        before.get().keySet().stream()
                .filter(step -> !after.get().containsKey(step))
                .forEach(step -> note(path + "/" + step, DELETE));
        after.get().forEach((step, node) -> {
            Element was = before.get().get(step);
            String target = path + "/" + step;
            if (was == null) {
                note(target, CREATE);
            } else if (!was.isEqualNode(node)
                    && (hasValue(was) || hasValue(node) || !compareChildren(target, was, node, newShape))) {
                note(target, REPLACE);
            }
        });
        return true;
    }

    private static boolean hasValue(Element node) {
        return node.hasChildNodes() && Xml.children(node).isEmpty();
    }

    /** Records a change, unless it is inside a node that has changed already. The edit of that node carries it. */
    private void note(String target, String operation) {
        if (!isInsideAnother(target)) {
            pending.merge(target, new Change(operation.equals(CREATE), operation), Change::then);
        }
    }

    private boolean isInsideAnother(String target) {
        for (int end = target.lastIndexOf('/'); end > 0; end = target.lastIndexOf('/', end - 1)) {
            if (pending.containsKey(target.substring(0, end))) {
                return true;
            }
        }
        return false;
    }

    private Optional<Element> find(String target, Map<Element, Map<String, Element>> index) {
        Optional<Element> node = Optional.of(data);
        for (String step : target.substring(1).split("/", -1)) {
            node = node.map(parent -> index.computeIfAbsent(
                            parent, any -> shape.children(parent).orElse(Map.of()))
                    .get(step));
        }
        return node;
    }
}
