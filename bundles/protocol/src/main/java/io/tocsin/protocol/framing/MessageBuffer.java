package io.tocsin.protocol.framing;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Gathers the bytes of one message, up to a limit. A message that arrives in one piece is copied only once, and no
 * memory is held between messages.
 */
final class MessageBuffer {
    private static final byte[] EMPTY = {};
    static final int EXCERPT_BYTES = 256;

    private final int limit;
    private byte[] bytes = EMPTY;
    private int size;
    private boolean skipping;

    MessageBuffer(int limit) {
        this.limit = limit;
    }

    int capacity() {
        return bytes.length;
    }

    /** Returns a copy of the first bytes gathered so far. */
    byte[] excerpt() {
        return Arrays.copyOf(bytes, Math.min(size, EXCERPT_BYTES));
    }

    boolean endsWith(byte[] suffix, int length) {
        return size >= length && Arrays.equals(bytes, size - length, size, suffix, 0, length);
    }

    boolean isEmpty() {
        return size == 0 && !skipping;
    }

    /**
     * Adds bytes. Returns an oversized frame if they are the first to pass the limit, and otherwise null.
     *
     * @param spare how many of the bytes so far may still turn out to be the delimiter
     */
    @Nullable
    Frame add(byte[] data, int offset, int length, int spare) {
        if (skipping) {
            return null;
        }
        if ((long) size + length - spare > limit) {
            append(data, offset, Math.max(0, Math.min(length, EXCERPT_BYTES - size)));
            Frame oversized = new Frame.Oversized(excerpt(), limit);
            bytes = EMPTY;
            size = 0;
            skipping = true;
            return oversized;
        }
        append(data, offset, length);
        return null;
    }

    /** Ends the message and returns it without its last {@code drop} bytes, or null if it was skipped or is empty. */
    @Nullable
    Frame finish(int drop) {
        int length = size - drop;
        Frame message =
                length <= 0 ? null : new Frame.Message(length == bytes.length ? bytes : Arrays.copyOf(bytes, length));
        bytes = EMPTY;
        size = 0;
        skipping = false;
        return message;
    }

    private void append(byte[] data, int offset, int length) {
        if (size == 0) {
            bytes = Arrays.copyOfRange(data, offset, offset + length);
        } else {
            if (size + length > bytes.length) {
                bytes = Arrays.copyOf(bytes, Math.max(size + length, (int) Math.min(2L * size, limit)));
            }
            System.arraycopy(data, offset, bytes, size, length);
        }
        size += length;
    }
}
