package io.tocsin.protocol.xml;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Converts names and namespaces to strings, and caches a fixed number of them, since events keep repeating the same few
 * hundred. Threads share the cache without a lock. That is safe because an entry is immutable and losing one does no
 * harm.
 */
final class SymbolTable {
    private static final int SLOT_BITS = 12;
    private static final int MAX_LENGTH = 128;
    private static final int GOLDEN_RATIO = 0x9E3779B9;
    private static final @Nullable Symbol[] SLOTS = new Symbol[1 << SLOT_BITS];

    @SuppressWarnings("ArrayRecordComponent")
    private record Symbol(byte[] bytes, String text) {}

    private SymbolTable() {}

    /** Returns the ASCII text from index {@code from} up to, but not including, index {@code to}. */
    static String of(byte[] xml, int from, int to) {
        int length = to - from;
        if (length == 0) {
            return "";
        }
        int sample = xml[from] << 24 | xml[from + length / 2] << 16 | xml[to - 1 - length / 4] << 8 | xml[to - 1];
        int slot = ((sample * 31 + length) * GOLDEN_RATIO) >>> (Integer.SIZE - SLOT_BITS);
        Symbol cached = SLOTS[slot];
        if (cached != null && Arrays.equals(cached.bytes, 0, cached.bytes.length, xml, from, to)) {
            return cached.text;
        }
        String text = new String(xml, from, length, StandardCharsets.ISO_8859_1);
        if (length <= MAX_LENGTH) {
            SLOTS[slot] = new Symbol(Arrays.copyOfRange(xml, from, to), text);
        }
        return text;
    }
}
