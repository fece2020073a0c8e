package io.tocsin.servercore.rpc;

import io.tocsin.internal.access.NamedFilter;
import io.tocsin.protocol.Namespaces;

/**
 * The element names for one kind of filter: RFC 8639 and RFC 8641 have the same shapes under different names.
 *
 * @param entry of the list in {@code /filters}
 * @param key of that entry
 * @param reference the leaf by which a subscription names such an entry
 */
public record FilterElementNames(
        String namespace, String entry, String key, String reference, String subtree, String xpath) {
    private static final FilterElementNames STREAM = new FilterElementNames(
            Namespaces.SUBSCRIBED_NOTIFICATIONS,
            "stream-filter",
            "name",
            "stream-filter-name",
            "stream-subtree-filter",
            "stream-xpath-filter");
    private static final FilterElementNames SELECTION = new FilterElementNames(
            Namespaces.YANG_PUSH,
            "selection-filter",
            "filter-id",
            "selection-filter-ref",
            "datastore-subtree-filter",
            "datastore-xpath-filter");

    public static FilterElementNames of(NamedFilter.Kind kind) {
        return kind == NamedFilter.Kind.STREAM ? STREAM : SELECTION;
    }
}
