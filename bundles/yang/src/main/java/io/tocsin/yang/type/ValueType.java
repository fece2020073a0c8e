package io.tocsin.yang.type;

import org.jspecify.annotations.Nullable;

/** The type of a leaf, with all that its typedefs and leafrefs lead to. Types are immutable, and leaves share them. */
public interface ValueType {
    /** Returns the JSON form of a value as XML has it, or null if the value does not fit. */
    @Nullable
    JsonValue encode(String text, ValueContext context);

    /** Works like {@link #encode}, but with every check that it takes to choose among the members of a union. */
    default @Nullable JsonValue encodeAsMember(String text, ValueContext context) {
        return encode(text, context);
    }

    /** Whether every text goes into JSON as the string that it is, so that there is no need to look at it. */
    default boolean isPlainText() {
        return false;
    }
}
