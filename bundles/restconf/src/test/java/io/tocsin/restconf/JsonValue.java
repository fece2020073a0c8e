package io.tocsin.restconf;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.json.JsonReader;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;

/** A parsed JSON value that a test can walk. */
record JsonValue(Object value) {
    static JsonValue of(String json) {
        try {
            return new JsonValue(JsonReader.read(json.getBytes(StandardCharsets.UTF_8)));
        } catch (IOException e) {
            throw new AssertionError(json, e);
        }
    }

    /** Parses JSON that is written with single quotes. */
    static JsonValue like(String json) {
        return of(json.replace('\'', '"'));
    }

    /** Follows names of members and indexes of arrays. */
    JsonValue at(Object... steps) {
        Object node = value;
        for (Object step : steps) {
            Object next = step instanceof Integer index ? ((List<?>) node).get(index) : ((Map<?, ?>) node).get(step);
            assertThat(next).as("%s in %s", step, node).isNotNull();
            node = next;
        }
        return new JsonValue(node);
    }

    String text(Object... steps) {
        return at(steps).value.toString();
    }

    List<String> names() {
        return ((Map<?, ?>) value).keySet().stream().map(Object::toString).toList();
    }

    List<JsonValue> items() {
        return ((List<?>) value).stream().map(JsonValue::new).toList();
    }
}
