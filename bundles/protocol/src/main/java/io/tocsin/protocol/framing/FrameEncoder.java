package io.tocsin.protocol.framing;

import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Frames messages into one buffer, so that many can go out in one write. The caller must keep its {@link #size}
 * bounded.
 */
public final class FrameEncoder {
    private static final byte[] NOTHING = {};

    private static final byte[] ESCAPED_END = {'&', 'g', 't', ';'};
    private static final int MAX_FRAMING_BYTES = "\n#2147483647\n\n##\n".length();
    private static final int MAX_INITIAL_CAPACITY = 256 << 10;

    private Framing framing = Framing.END_OF_MESSAGE;
    private byte[] buffer = NOTHING;
    private int size;
    private int lastSize;
    private int delimiterSeen;

    /** Sets the framing of later messages. It starts as {@link Framing#END_OF_MESSAGE}. */
    public void use(Framing next) {
        framing = next;
    }

    public FrameEncoder add(byte[] message) {
        return add(NOTHING, message, 0);
    }

    /** Adds the message that is {@code head} followed by {@code rest} from {@code offset} on, unless it is empty. */
    public FrameEncoder add(byte[] head, byte[] rest, int offset) {
        int length = head.length + rest.length - offset;
        if (length == 0) {
            return this;
        }
        reserve(length + MAX_FRAMING_BYTES);
        if (framing == Framing.CHUNKED) {
            putChunkHeader(length);
            put(head);
            put(rest, offset, rest.length);
        } else {
            putWithoutDelimiter(head, 0, head.length);
            putWithoutDelimiter(rest, offset, rest.length);
        }
        endMessage();
        return this;
    }

    /**
     * Adds the next part of a message that is too large to copy at once. A part must not be empty, and should end on a
     * whole character, since some clients decode each chunk by itself. No other message may be added before {@link
     * #endMessage}.
     */
    public void addPart(byte[] bytes, int from, int to) {
        reserve(to - from + MAX_FRAMING_BYTES);
        if (framing == Framing.CHUNKED) {
            putChunkHeader(to - from);
            put(bytes, from, to);
        } else {
            putWithoutDelimiter(bytes, from, to);
        }
    }

    /** Ends the message that {@link #addPart} began. */
    public void endMessage() {
        put(framing == Framing.CHUNKED ? FrameDecoder.END_OF_CHUNKS : FrameDecoder.DELIMITER);
        delimiterSeen = 0;
    }

    /** Returns the number of bytes that {@link #take} would give. */
    public int size() {
        return size;
    }

    /** Returns everything that was added, and leaves the encoder empty. */
    public ByteBuffer take() {
        ByteBuffer framed = ByteBuffer.wrap(buffer, 0, size);
        if (size > 0) {
            lastSize = Math.min(size + size / 16 + MAX_FRAMING_BYTES, MAX_INITIAL_CAPACITY);
        }
        buffer = NOTHING;
        size = 0;
        return framed;
    }

    /**
     * Well-formed XML can hold the delimiter in an attribute value, a comment or a processing instruction (RFC 6242
     * section 6). Escaping its last character keeps a device from ending a message early, and keeps the value.
     */
    private void putWithoutDelimiter(byte[] bytes, int offset, int end) {
        int from = offset;
        int seen = delimiterSeen;
        for (int at = offset; at < end; at++) {
            seen = FrameDecoder.advance(seen, bytes[at]);
            if (seen == FrameDecoder.DELIMITER.length) {
                put(bytes, from, at);
                put(ESCAPED_END);
                from = at + 1;
                seen = 0;
            }
        }
        delimiterSeen = seen;
        put(bytes, from, end);
    }

    private void putChunkHeader(int length) {
        buffer[size++] = '\n';
        buffer[size++] = '#';
        putDecimal(length);
        buffer[size++] = '\n';
    }

    private void putDecimal(int number) {
        if (number >= 10) {
            putDecimal(number / 10);
        }
        buffer[size++] = (byte) ('0' + number % 10);
    }

    private void put(byte[] bytes) {
        put(bytes, 0, bytes.length);
    }

    private void put(byte[] bytes, int from, int to) {
        reserve(to - from);
        System.arraycopy(bytes, from, buffer, size, to - from);
        size += to - from;
    }

    private void reserve(int more) {
        int needed = size + more;
        if (needed > buffer.length) {
            // Under steady load each batch is much like the last, so starting at that size avoids growing.
            buffer = Arrays.copyOf(buffer, Math.max(needed, size == 0 ? lastSize : 2 * size));
        }
    }
}
