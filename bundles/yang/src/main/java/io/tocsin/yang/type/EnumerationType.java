package io.tocsin.yang.type;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An enumeration, whose values are written by name. */
public record EnumerationType(Set<String> names) implements ValueType {
    @Override
    public @Nullable JsonValue encode(String text, ValueContext context) {
        return names.contains(text) ? JsonValue.string(text) : null;
    }
}
