package io.tocsin.shell.listings;

import io.tocsin.api.Filter;
import io.tocsin.shell.output.Json;
import java.util.TreeMap;

/** How listings show a filter. */
final class Filters {
    private Filters() {}

    static String text(Filter filter) {
        String text = filter instanceof Filter.XPath xpath ? xpath.expression() : ((Filter.Subtree) filter).xml();
        return text.strip().replaceAll("\\s+", " ");
    }

    static Json json(Filter filter) {
        if (filter instanceof Filter.XPath xpath) {
            Json namespaces = new Json();
            new TreeMap<>(xpath.namespaces()).forEach(namespaces::put);
            return new Json().put("xpath", xpath.expression()).put("namespaces", namespaces);
        }
        return new Json().put("subtree", ((Filter.Subtree) filter).xml());
    }
}
