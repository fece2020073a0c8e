package io.tocsin.restconf.data;

import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.restconf.message.RestconfException;
import io.tocsin.restconf.message.RestconfRequest;
import io.tocsin.yang.schema.SchemaNode;
import io.tocsin.yang.schema.YangSchema;
import io.tocsin.yang.type.IdentityType;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.namespace.QName;
import org.w3c.dom.Element;

/** The path of a data resource (RFC 8040 section 3.5.3), checked against the modules. An empty one names the datastore. */
final class DataPath {
    private static final Pattern IDENTIFIER = Pattern.compile("(?:([A-Za-z_][\\w.-]*+):)?([A-Za-z_][\\w.-]*+)");

    /** One node of the path. It has no keys if it is no list, or if all entries are meant. */
    private record Step(SchemaNode node, List<String> keys) {}

    private final YangSchema schema;
    private final List<Step> steps = new ArrayList<>();

    /** Reads segments that are still percent-encoded. */
    DataPath(YangSchema schema, List<String> segments) {
        this.schema = schema;
        for (String segment : segments) {
            if (!steps.isEmpty()
                    && target().kind().isArray()
                    && steps.get(steps.size() - 1).keys().isEmpty()) {
                throw wrongKeys(target());
            }
            steps.add(step(segment));
        }
    }

    /** Returns the data node that an {@code api-identifier} names below a parent, if there is one. */
    static Optional<SchemaNode> child(YangSchema schema, SchemaNode parent, String identifier) {
        Matcher name = IDENTIFIER.matcher(identifier);
        if (!name.matches()) {
            throw RestconfException.invalid(Texts.quote(identifier) + " is not the name of a node");
        }
        if (name.group(1) == null && parent.kind() == SchemaNode.Kind.ROOT) {
            throw RestconfException.invalid(
                    "the top-level node " + Texts.quote(identifier) + " needs its module, as in tocsin-state:devices");
        }
        Optional<SchemaNode> child = name.group(1) == null
                ? Optional.ofNullable(parent.childOrOnlyNamed(parent.module().namespace(), name.group(2)))
                : schema.namespace(name.group(1)).map(namespace -> parent.child(namespace, name.group(2)));
        return child.filter(node -> node.kind() != SchemaNode.Kind.RPC && node.kind() != SchemaNode.Kind.NOTIFICATION);
    }

    static QName nameOf(SchemaNode node) {
        return new QName(node.module().namespace(), node.name());
    }

    boolean isDatastore() {
        return steps.isEmpty();
    }

    SchemaNode target() {
        return steps.isEmpty() ? schema.root() : steps.get(steps.size() - 1).node();
    }

    /** Returns the names from the top-level node down to the target. */
    List<QName> names() {
        return steps.stream().map(step -> nameOf(step.node())).toList();
    }

    /** Returns the instances that the path names in a container of top-level nodes. */
    List<Element> find(Element datastore) {
        List<Element> found = List.of(datastore);
        for (Step step : steps) {
            QName name = nameOf(step.node());
            found = found.stream()
                    .flatMap(parent -> Xml.children(parent).stream())
                    .filter(child -> Xml.name(child).equals(name) && hasKeys(child, step))
                    .toList();
        }
        return found;
    }

    private Step step(String segment) {
        String[] parts = segment.split("=", 2);
        String identifier = RestconfRequest.decode(parts[0]);
        SchemaNode node = child(schema, target(), identifier)
                .orElseThrow(() -> RestconfException.notFound("the modules have no data node " + Texts.quote(identifier)
                        + (steps.isEmpty() ? "" : " in " + target().path())));
        List<String> keys = parts.length == 1 ? List.of() : RestconfRequest.decode(List.of(parts[1].split(",", -1)));
        int expected =
                node.kind() == SchemaNode.Kind.LEAF_LIST ? 1 : node.keys().size();
        if (!keys.isEmpty() && keys.size() != expected) {
            throw wrongKeys(node);
        }
        return new Step(node, keys);
    }

    private static RestconfException wrongKeys(SchemaNode node) {
        if (node.kind() == SchemaNode.Kind.LEAF_LIST) {
            return RestconfException.invalid(node.path() + " takes one value, and has no children");
        }
        return RestconfException.invalid(
                node.keys().isEmpty()
                        ? node.path() + " has no keys that could name one instance"
                        : node.path() + " needs its keys, as in " + node.name() + "="
                                + String.join(",", node.keys()).toUpperCase(Locale.ROOT));
    }

    private boolean hasKeys(Element entry, Step step) {
        for (int i = 0; i < step.keys().size(); i++) {
            String wanted = step.keys().get(i);
            Optional<Element> leaf = step.node().kind() == SchemaNode.Kind.LEAF_LIST
                    ? Optional.of(entry)
                    : Xml.child(entry, step.node().keys().get(i));
            if (leaf.filter(key -> key.getTextContent().equals(wanted) || isIdentity(key, step.node(), wanted))
                    .isEmpty()) {
                return false;
            }
        }
        return true;
    }

    /** In a path an identity has its module's name, and in the data it may have any prefix, or none. */
    private boolean isIdentity(Element key, SchemaNode list, String wanted) {
        SchemaNode leaf =
                list.kind() == SchemaNode.Kind.LEAF_LIST ? list : list.child(Xml.namespace(key), key.getLocalName());
        int colon = wanted.indexOf(':');
        if (leaf == null || !(leaf.type() instanceof IdentityType)) {
            return false;
        }
        String value = key.getTextContent().trim();
        int prefixEnd = value.indexOf(':');
        String namespace = Xml.namespacesInScope(key).getOrDefault(value.substring(0, Math.max(0, prefixEnd)), "");
        return value.substring(prefixEnd + 1).equals(wanted.substring(colon + 1))
                && schema.moduleName(namespace)
                        .equals(Optional.of(colon < 0 ? leaf.module().name() : wanted.substring(0, colon)));
    }
}
