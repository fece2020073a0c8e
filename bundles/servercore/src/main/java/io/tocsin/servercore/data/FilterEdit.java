package io.tocsin.servercore.data;

import io.tocsin.api.Filter;
import io.tocsin.internal.access.NamedFilter;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.rpc.RpcError;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.servercore.rpc.FilterElementNames;
import io.tocsin.servercore.rpc.FilterXml;
import io.tocsin.servercore.rpc.RpcException;
import io.tocsin.servercore.rpc.RpcParameters;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.w3c.dom.Element;

/**
 * Computes the named filters that result from one {@code <config>}. It refuses to change a filter that comes from a
 * file.
 */
final class FilterEdit {
    private static final List<String> OPERATIONS = List.of("merge", "replace", "create", "delete", "remove");

    private record Key(NamedFilter.Kind kind, String name) {
        @Override
        public String toString() {
            return FilterElementNames.of(kind).entry() + " " + Texts.quote(name);
        }
    }

    private final Map<Key, NamedFilter> filters = new LinkedHashMap<>();
    private final FilterXml filterXml;

    FilterEdit(List<NamedFilter> present, FilterXml filterXml) {
        this.filterXml = filterXml;
        present.forEach(filter -> filters.put(new Key(filter.kind(), filter.name()), filter));
    }

    /** Returns the filters that do not come from files, as they are after the edit. */
    List<NamedFilter> apply(Element config, String defaultOperation) throws RpcException {
        if (defaultOperation.equals("replace")) {
            clear();
        }
        for (Element container : RpcParameters.of(config, List.of("filters")).all("filters")) {
            String namespace = Xml.namespace(container);
            if (!namespace.equals(Namespaces.SUBSCRIBED_NOTIFICATIONS)) {
                throw new RpcException(RpcError.of(
                                "application",
                                "unknown-namespace",
                                "filters is in namespace " + Namespaces.SUBSCRIBED_NOTIFICATIONS + ", not "
                                        + Texts.quote(namespace))
                        .withInfo("bad-element", "filters")
                        .withInfo("bad-namespace", namespace));
            }
            editContainer(container, operation(container, defaultOperation));
        }
        return edited();
    }

    private void editContainer(Element container, String operation) throws RpcException {
        RpcParameters entries = RpcParameters.of(container, List.of("stream-filter", "selection-filter"));
        if (!operation.equals("none")) {
            checkExistence("filters", operation, !edited().isEmpty());
        }
        if (removes(operation) || operation.equals("replace")) {
            clear();
        }
        if (!removes(operation)) {
            for (NamedFilter.Kind kind : NamedFilter.Kind.values()) {
                for (Element entry : entries.all(FilterElementNames.of(kind).entry())) {
                    editEntry(kind, entry, operation(entry, operation));
                }
            }
        }
    }

    private void editEntry(NamedFilter.Kind kind, Element entry, String operation) throws RpcException {
        FilterElementNames names = FilterElementNames.of(kind);
        RpcParameters leaves = RpcParameters.of(entry, List.of(names.key(), names.subtree(), names.xpath()));
        Key key = new Key(kind, RpcParameters.value(leaves.required(names.key())));
        Optional<NamedFilter> old = Optional.ofNullable(filters.get(key));
        checkExistence(key, operation, old.isPresent());
        Optional<Filter> result = Optional.empty();
        if (!removes(operation)) {
            Optional<Filter> kept = old.map(NamedFilter::filter).filter(any -> !operation.equals("replace"));
            result = editDefinition(key, leaves.element(names.subtree(), names.xpath()), operation, kept);
        }
        Optional<String> file = old.flatMap(NamedFilter::file);
        if (file.isEmpty()) {
            result.ifPresentOrElse(
                    filter -> filters.put(key, new NamedFilter(kind, key.name(), filter, Optional.empty())),
                    () -> filters.remove(key));
        } else if (!canonicalXml(kind, result).equals(canonicalXml(kind, old.map(NamedFilter::filter)))) {
            throw RpcException.application("access-denied", key + " is defined by " + file.get() + "; change it there");
        }
    }

    private Optional<Filter> editDefinition(Key key, Optional<Element> leaf, String inherited, Optional<Filter> old)
            throws RpcException {
        Optional<Filter> result = old;
        if (leaf.isPresent()) {
            String operation = operation(leaf.get(), inherited);
            checkExistence("the definition of " + key, operation, old.isPresent());
            if (!operation.equals("none")) {
                result = removes(operation) ? Optional.empty() : Optional.of(filterXml.fromLeaf(leaf.get()));
            }
        }
        if (result.isEmpty()) {
            FilterElementNames names = FilterElementNames.of(key.kind());
            throw RpcException.element(
                    "missing-element", names.xpath(), key + " needs " + names.xpath() + " or " + names.subtree());
        }
        return result;
    }

    /**
     * Returns a filter's XML without the namespace declarations that it picks up on its way through get-config and
     * back.
     */
    private static String canonicalXml(NamedFilter.Kind kind, Optional<Filter> filter) {
        XmlWriter xml = new XmlWriter();
        filter.ifPresent(present -> FilterXml.write(xml, kind, present));
        return xml.toString().replaceAll(" xmlns:[^=]+=\"[^\"]*\"", "");
    }

    private static void checkExistence(Object what, String operation, boolean exists) throws RpcException {
        if (exists && operation.equals("create")) {
            throw RpcException.application("data-exists", what + " exists already");
        }
        if (!exists && (operation.equals("delete") || operation.equals("none"))) {
            throw RpcException.application("data-missing", what + " does not exist");
        }
    }

    private static String operation(Element node, String inherited) throws RpcException {
        // Taking a misplaced "delete" for a merge would do the opposite of what was meant.
        String namespace = node.hasAttributeNS(Namespaces.BASE, "operation") ? Namespaces.BASE : null;
        if (!node.hasAttributeNS(namespace, "operation")) {
            return inherited;
        }
        String operation = node.getAttributeNS(namespace, "operation").trim();
        if (!OPERATIONS.contains(operation)) {
            String message = "operation " + Texts.quote(operation) + " is not one of " + String.join(", ", OPERATIONS);
            throw new RpcException(RpcError.of("protocol", "bad-attribute", message)
                    .withInfo("bad-attribute", "operation")
                    .withInfo("bad-element", node.getLocalName()));
        }
        return operation;
    }

    private static boolean removes(String operation) {
        return operation.equals("delete") || operation.equals("remove");
    }

    private void clear() {
        filters.values().removeIf(filter -> filter.file().isEmpty());
    }

    private List<NamedFilter> edited() {
        return filters.values().stream()
                .filter(filter -> filter.file().isEmpty())
                .toList();
    }
}
