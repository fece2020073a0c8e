package io.tocsin.query.listing;

import io.tocsin.api.Filter;
import io.tocsin.json.JsonObject;
import java.util.TreeMap;

/** Writes a filter as text or JSON for a listing. */
final class FilterFormat {
    private FilterFormat() {}

    static String text(Filter filter) {
        String text = filter instanceof Filter.XPath xpath ? xpath.expression() : ((Filter.Subtree) filter).xml();
        return text.strip().replaceAll("\\s+", " ");
    }

    static JsonObject json(Filter filter) {
        if (filter instanceof Filter.XPath xpath) {
            JsonObject namespaces = new JsonObject();
            new TreeMap<>(xpath.namespaces()).forEach(namespaces::put);
            return new JsonObject().put("xpath", xpath.expression()).put("namespaces", namespaces);
        }
        return new JsonObject().put("subtree", ((Filter.Subtree) filter).xml());
    }
}
