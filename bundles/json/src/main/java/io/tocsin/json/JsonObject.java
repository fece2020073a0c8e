package io.tocsin.json;

import com.fasterxml.jackson.core.JsonGenerator;
import io.tocsin.protocol.Rfc3339;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A JSON object that is written on one line and in printable ASCII, so that no value can steer a terminal. It refers to
 * its values until it is written, and never holds a copy of their text.
 */
public final class JsonObject {
    /** A text of more bytes than this is decoded and written piece by piece. */
    private static final int MAX_DECODED_AT_ONCE = 16 << 10;

    private final Map<String, @Nullable Object> members = new LinkedHashMap<>();

    /**
     * Adds a member. Null, numbers, booleans, collections and other objects of this class stay what they are. An empty
     * Optional becomes null, a Duration seconds, an Instant RFC 3339, an enum its name in lower case, and a ByteBuffer
     * the text that it holds in UTF-8. Anything else becomes its {@code toString()}.
     */
    public JsonObject put(String key, @Nullable Object value) {
        members.put(key, value);
        return this;
    }

    /** Writes the object in pieces of a few kilobytes. The stream is neither flushed nor closed. */
    public void writeTo(OutputStream out) throws IOException {
        try (JsonGenerator json = JsonGenerators.create(out)) {
            write(this, json);
        }
    }

    @Override
    public String toString() {
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        try {
            writeTo(text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString(StandardCharsets.US_ASCII);
    }

    private static void write(@Nullable Object value, JsonGenerator json) throws IOException {
        if (value instanceof Optional<?> optional) {
            write(optional.orElse(null), json);
        } else if (value instanceof JsonObject object) {
            json.writeStartObject();
            for (Map.Entry<String, @Nullable Object> member : object.members.entrySet()) {
                json.writeFieldName(member.getKey());
                write(member.getValue(), json);
            }
            json.writeEndObject();
        } else if (value instanceof Collection<?> items) {
            json.writeStartArray();
            for (Object item : items) {
                write(item, json);
            }
            json.writeEndArray();
        } else if (value instanceof EventContent content) {
            // The content is JSON already. An empty raw value makes Jackson write what has to come ahead of it.
            json.writeRawValue("");
            json.flush();
            content.writeTo((OutputStream) json.getOutputTarget());
        } else if (value instanceof ByteBuffer text) {
            writeUtf8(text.duplicate(), json);
        } else {
            writeScalar(value, json);
        }
    }

    private static void writeScalar(@Nullable Object value, JsonGenerator json) throws IOException {
        if (value == null || value instanceof Number || value instanceof Boolean) {
            json.writeObject(value);
        } else if (value instanceof Duration duration) {
            json.writeNumber(BigDecimal.valueOf(duration.toMillis(), 3));
        } else if (value instanceof Instant time) {
            json.writeString(Rfc3339.format(time));
        } else if (value instanceof Enum<?> constant) {
            json.writeString(constant.name().toLowerCase(Locale.ROOT));
        } else {
            json.writeString(value.toString());
        }
    }

    private static void writeUtf8(ByteBuffer text, JsonGenerator json) throws IOException {
        if (text.remaining() > MAX_DECODED_AT_ONCE) {
            json.writeString(new InputStreamReader(new BufferInput(text), StandardCharsets.UTF_8), -1);
        } else {
            byte[] bytes = new byte[text.remaining()];
            text.get(bytes);
            json.writeString(new String(bytes, StandardCharsets.UTF_8));
        }
    }

    private static final class BufferInput extends InputStream {
        private final ByteBuffer bytes;

        BufferInput(ByteBuffer bytes) {
            this.bytes = bytes;
        }

        @Override
        public int read() {
            return bytes.hasRemaining() ? Byte.toUnsignedInt(bytes.get()) : -1;
        }

        @Override
        public int read(byte[] target, int offset, int length) {
            int count = Math.min(length, bytes.remaining());
            bytes.get(target, offset, count);
            return count == 0 && length > 0 ? -1 : count;
        }
    }
}
