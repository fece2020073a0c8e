package io.tocsin.shell.output;

import io.tocsin.protocol.Rfc3339;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One JSON object, in printable ASCII on one line. Karaf has no JSON writer that every 4.4 release exports, and this
 * is too little to put a library into someone else's container for.
 */
public final class JsonObject {
    private final StringBuilder members = new StringBuilder();

    /**
     * Adds a member.
     *
     * @param value an empty Optional becomes null, an instant RFC 3339, a duration seconds, and an enum lower case
     */
    public JsonObject put(String key, @Nullable Object value) {
        if (!members.isEmpty()) {
            members.append(',');
        }
        string(key);
        members.append(':');
        value(value);
        return this;
    }

    @Override
    public String toString() {
        return "{" + members + "}";
    }

    private void value(@Nullable Object value) {
        if (value instanceof Optional<?> optional) {
            value(optional.orElse(null));
        } else if (value == null
                || value instanceof Number
                || value instanceof Boolean
                || value instanceof JsonObject) {
            members.append(value);
        } else if (value instanceof Collection<?> items) {
            array(items);
        } else if (value instanceof Duration duration) {
            members.append(BigDecimal.valueOf(duration.toMillis(), 3));
        } else if (value instanceof Instant time) {
            string(Rfc3339.format(time));
        } else if (value instanceof Enum<?> constant) {
            string(constant.name().toLowerCase(Locale.ROOT));
        } else {
            string(value.toString());
        }
    }

    private void array(Collection<?> items) {
        members.append('[');
        String separator = "";
        for (Object item : items) {
            members.append(separator);
            value(item);
            separator = ",";
        }
        members.append(']');
    }

    private void string(String text) {
        members.append('"');
        int plainFrom = 0;
        for (int at = 0; at < text.length(); at++) {
            char c = text.charAt(at);
            if (c < ' ' || c > '~' || c == '"' || c == '\\') {
                members.append(text, plainFrom, at).append(escape(c));
                plainFrom = at + 1;
            }
        }
        members.append(text, plainFrom, text.length()).append('"');
    }

    private static String escape(char c) {
        return switch (c) {
            case '"' -> "\\\"";
            case '\\' -> "\\\\";
            case '\n' -> "\\n";
            default -> "\\u" + HexFormat.of().toHexDigits(c);
        };
    }
}
