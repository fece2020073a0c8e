package io.tocsin.yang.schema;

import io.tocsin.yang.type.ValueType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A node of a compiled schema. Only the compiler changes it. When that is done, choices and cases are gone, and their
 * nodes are children of the nearest node that shows in data.
 */
public final class SchemaNode {
    /** The statement that defined a node. An action is an {@code RPC}. */
    public enum Kind {
        ROOT,
        CONTAINER,
        LIST,
        LEAF,
        LEAF_LIST,
        ANYDATA,
        ANYXML,
        NOTIFICATION,
        RPC,
        INPUT,
        OUTPUT,
        CHOICE,
        CASE;

        public boolean isLeaf() {
            return this == LEAF || this == LEAF_LIST;
        }

        public boolean isArray() {
            return this == LIST || this == LEAF_LIST;
        }

        public boolean isAny() {
            return this == ANYDATA || this == ANYXML;
        }

        boolean isChoiceOrCase() {
            return this == CHOICE || this == CASE;
        }
    }

    private final Kind kind;
    private final SchemaModule module;
    private final String name;
    private @Nullable SchemaNode parent;

    /** Holds the first child of each local name, from which {@link #nextOfSameName} leads to those of other modules. */
    private Map<String, SchemaNode> childrenByName = Map.of();

    private List<SchemaNode> children = List.of();
    private @Nullable SchemaNode nextOfSameName;
    private boolean notificationBelow;

    @Nullable
    ValueType type;

    List<String> keys = List.of();

    SchemaNode(Kind kind, SchemaModule module, String name) {
        this.kind = kind;
        this.module = module;
        this.name = name;
    }

    public Kind kind() {
        return kind;
    }

    public SchemaModule module() {
        return module;
    }

    public String name() {
        return name;
    }

    public @Nullable SchemaNode parent() {
        return parent;
    }

    /** Returns the type of a leaf or leaf-list, or null if its module is broken there. */
    public @Nullable ValueType type() {
        return type;
    }

    /** Returns the local names of a list's keys. */
    public List<String> keys() {
        return keys;
    }

    /** Returns the children in the order of their definitions. */
    public List<SchemaNode> children() {
        return Collections.unmodifiableList(children);
    }

    public @Nullable SchemaNode child(String namespace, String localName) {
        SchemaNode child = childrenByName.get(localName);
        while (child != null && !child.module.namespace().equals(namespace)) {
            child = child.nextOfSameName;
        }
        return child;
    }

    /** Finds a child in a namespace, or else the only child that has this local name. */
    public @Nullable SchemaNode childOrOnlyNamed(String namespace, String localName) {
        SchemaNode first = childrenByName.get(localName);
        return first != null && first.nextOfSameName == null ? first : child(namespace, localName);
    }

    /** Whether a notification is defined somewhere below this node. */
    public boolean hasNotificationBelow() {
        return notificationBelow;
    }

    /** Returns the local names from the top down to this node, for messages. */
    public String path() {
        return parent == null ? "" : parent.path() + (kind.isChoiceOrCase() ? "" : "/" + name);
    }

    int depth() {
        return parent == null ? 0 : parent.depth() + 1;
    }

    /** Adds a child, and returns false if there is one of that name and module already. */
    boolean add(SchemaNode child) {
        if (child(child.module.namespace(), child.name) != null) {
            return false;
        }
        if (children.isEmpty()) {
            children = new ArrayList<>(4);
            childrenByName = new HashMap<>(4);
        }
        children.add(child);
        child.parent = this;
        child.nextOfSameName = childrenByName.put(child.name, child);
        return true;
    }

    /** Replaces the choices and cases below this node with their contents, and reports nodes whose names then clash. */
    void removeChoices(Consumer<SchemaNode> onDuplicate) {
        if (children.stream().anyMatch(child -> child.kind.isChoiceOrCase())) {
            List<SchemaNode> defined = children;
            children = List.of();
            childrenByName = Map.of();
            adopt(defined, onDuplicate);
        }
        for (SchemaNode child : children) {
            child.removeChoices(onDuplicate);
            notificationBelow |= child.notificationBelow || child.kind == Kind.NOTIFICATION;
        }
    }

    private void adopt(List<SchemaNode> nodes, Consumer<SchemaNode> onDuplicate) {
        for (SchemaNode node : nodes) {
            if (node.kind.isChoiceOrCase()) {
                adopt(node.children, onDuplicate);
            } else if (!add(node)) {
                onDuplicate.accept(node);
            }
        }
    }
}
