package io.tocsin.restconf.data;

import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.restconf.message.RestconfException;
import io.tocsin.yang.schema.SchemaNode;
import io.tocsin.yang.schema.YangSchema;
import java.util.HashMap;
import java.util.Map;
import javax.xml.namespace.QName;
import org.w3c.dom.Element;

/** Prunes a resource as the parameters {@code fields} and {@code depth} say (RFC 8040 sections 4.8.2 and 4.8.3). */
final class ResourcePruner {
    private static final int MAX_DEPTH = 65_535;

    /** A node that {@code fields} names. */
    private static final class Field {
        final Map<QName, Field> children = new HashMap<>();

        /** Whether a path ends here, which selects all descendants. */
        boolean isWhole;
    }

    private final YangSchema schema;
    private final int depth;
    private final String expression;
    private final Field root = new Field();
    private int position;

    /** Reads the parameters of a request for that target. */
    ResourcePruner(YangSchema schema, SchemaNode target, Map<String, String> parameters) {
        this.schema = schema;
        depth = depth(parameters);
        expression = parameters.getOrDefault("fields", "");
        root.isWhole = !parameters.containsKey("fields");
        if (!root.isWhole) {
            readList(root, target);
            if (position < expression.length()) {
                throw syntaxError("its end");
            }
        }
    }

    static int depth(Map<String, String> parameters) {
        String given = parameters.getOrDefault("depth", "unbounded");
        if (given.equals("unbounded")) {
            return MAX_DEPTH;
        }
        if (!given.matches("[1-9]\\d{0,4}") || Integer.parseInt(given) > MAX_DEPTH) {
            throw RestconfException.invalid(
                    "depth " + Texts.quote(given) + " is neither unbounded nor a number from 1 to " + MAX_DEPTH);
        }
        return Integer.parseInt(given);
    }

    /** Removes the descendants that are not selected. */
    void prune(Element target) {
        prune(target, root, 0);
    }

    /**
     * Prunes below a node that the expression names, or that is the target. Such a node has depth 1.
     *
     * @param inherited how many levels below it stay because an ancestor is selected whole
     */
    private void prune(Element node, Field field, int inherited) {
        int levels = field.isWhole ? depth - 1 : inherited;
        for (Element child : Xml.children(node)) {
            Field named = field.children.get(Xml.name(child));
            if (named == null && levels <= 0) {
                node.removeChild(child);
            } else {
                prune(child, named == null ? new Field() : named, levels - 1);
            }
        }
    }

    /**
     * Reads paths that semicolons separate. Unlike the RFC's grammar, it lets one follow a closing bracket, as clients
     * expect. The recursion is no deeper than the schema, since each level must name a node.
     */
    private void readList(Field parent, SchemaNode parentNode) {
        do {
            Field field = parent;
            SchemaNode node = parentNode;
            do {
                node = readNode(node);
                field = field.children.computeIfAbsent(DataPath.nameOf(node), any -> new Field());
            } while (skip('/'));
            if (skip('(')) {
                readList(field, node);
                if (!skip(')')) {
                    throw syntaxError("a closing bracket");
                }
            } else {
                field.isWhole = true;
            }
        } while (skip(';'));
    }

    private SchemaNode readNode(SchemaNode parent) {
        int start = position;
        while (position < expression.length() && "/();".indexOf(expression.charAt(position)) < 0) {
            position++;
        }
        if (position == start) {
            throw syntaxError("a name");
        }
        String identifier = expression.substring(start, position);
        return DataPath.child(schema, parent, identifier)
                .orElseThrow(() -> RestconfException.invalid("fields names " + Texts.quote(identifier)
                        + ", which is no node of " + (parent.path().isEmpty() ? "the datastore" : parent.path())));
    }

    private boolean skip(char expected) {
        boolean found = position < expression.length() && expression.charAt(position) == expected;
        position += found ? 1 : 0;
        return found;
    }

    private RestconfException syntaxError(String expected) {
        return RestconfException.invalid(
                "fields " + Texts.quote(expression) + " should have " + expected + " at character " + (position + 1));
    }
}
