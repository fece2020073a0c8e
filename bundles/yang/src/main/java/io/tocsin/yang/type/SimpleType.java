package io.tocsin.yang.type;

import org.jspecify.annotations.Nullable;

/** The types that have no restrictions which matter to JSON. */
public enum SimpleType implements ValueType {
    BOOLEAN,
    EMPTY,
    INSTANCE_IDENTIFIER,
    /** The typedef {@code xpath1.0} of RFC 6991, which is a string whose prefixes depend on the encoding. */
    XPATH;

    @Override
    public @Nullable JsonValue encode(String text, ValueContext context) {
        return switch (this) {
            case BOOLEAN ->
                text.equals("true") || text.equals("false") ? new JsonValue(text, JsonValue.Form.LITERAL) : null;
            case EMPTY -> text.isEmpty() ? new JsonValue("[null]", JsonValue.Form.LITERAL) : null;
            case INSTANCE_IDENTIFIER -> {
                String path = context.instanceIdentifier(text);
                yield path == null ? null : new JsonValue(path, JsonValue.Form.PATH);
            }
            case XPATH -> new JsonValue(context.xpath(text), JsonValue.Form.PATH);
        };
    }
}
