package io.tocsin.yang.type;

/** A value as RFC 7951 section 6 writes it, without the quotes and escapes of a string. */
public record JsonValue(String text, Form form) {
    /** Tells strings from other values, and marks the strings that have module names in them. */
    public enum Form {
        /** A number, {@code true}, {@code false} or {@code [null]}, which goes without quotes. */
        LITERAL,
        STRING,
        IDENTITY,
        /** An instance-identifier or an XPath expression. */
        PATH
    }

    public static JsonValue string(String text) {
        return new JsonValue(text, Form.STRING);
    }
}
