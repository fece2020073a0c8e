package io.tocsin.api;

import java.util.Map;

/**
 * Decides for each event whether it is delivered, and never changes an event. A filter sees a document whose top-level
 * elements are the notification's content, without the {@code <notification>} wrapper and {@code eventTime}. A filter
 * is validated when it is first used.
 */
public sealed interface Filter {
    /** Creates an XPath 1.0 filter whose prefixes are the keys of {@code namespaces}. */
    static Filter xpath(String expression, Map<String, String> namespaces) {
        return new XPath(expression, namespaces);
    }

    /** Creates a subtree filter from the content of a NETCONF {@code <filter type="subtree">} element. */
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
     * Passes an event that matches any of the filter's top-level elements. An empty filter passes nothing.
     *
     * @param xml any number of elements, which declare their own namespaces
     */
    record Subtree(String xml) implements Filter {}
}
