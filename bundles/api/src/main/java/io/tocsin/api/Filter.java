package io.tocsin.api;

import java.util.Map;

/**
 * Passes or drops whole events. A filter sees a document whose top-level elements are the notification's content,
 * without the wrapper and {@code eventTime}. It is checked when it is first used.
 */
public sealed interface Filter {
    /** An XPath 1.0 filter whose prefixes are the keys of {@code namespaces}. */
    static Filter xpath(String expression, Map<String, String> namespaces) {
        return new XPath(expression, namespaces);
    }

    /** A subtree filter: what stands inside a NETCONF {@code <filter type="subtree">}. */
    static Filter subtree(String xml) {
        return new Subtree(xml);
    }

    /**
     * Passes an event when the result, converted to a boolean, is true.
     *
     * @param expression XPath 1.0, with the core functions
     * @param namespaces the namespace of each prefix
     */
    record XPath(String expression, Map<String, String> namespaces) implements Filter {
        public XPath {
            namespaces = Map.copyOf(namespaces);
        }
    }

    /**
     * Passes an event that any of the top-level elements matches; with none, passes nothing.
     *
     * @param xml any number of elements, which declare their own namespaces
     */
    record Subtree(String xml) implements Filter {}
}
