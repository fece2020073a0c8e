package io.tocsin.protocol.xml;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Turns names and namespaces into strings, and remembers a fixed number of them: events keep repeating a few hundred.
 * Threads share the table without a lock, which is safe because an entry is immutable and losing one does no harm.
 */
final class SymbolTable {
    private static final int SLOT_BITS = 12;
    private static final int LONGEST = 128;
    private static final int GOLDEN_RATIO = 0x9E3779B9;
    private static final @Nullable Symbol[] SLOTS = new Symbol[1 << SLOT_BITS];

    @SuppressWarnings("ArrayRecordComponent")
    private record Symbol(byte[] bytes, String text) {}

    private SymbolTable() {}

    /** The ASCII text from {@code from} up to {@code to}. */
    static String of(byte[] xml, int from, int to) {
        int length = to - from;
        if (length == 0) {
            return "";
        }
        int sample = xml[from] << 24 | xml[from + length / 2] << 16 | xml[to - 1 - length / 4] << 8 | xml[to - 1];
        int slot = ((sample * 31 + length) * GOLDEN_RATIO) >>> (Integer.SIZE - SLOT_BITS);
        Symbol known = SLOTS[slot];
        if (known != null && Arrays.equals(known.bytes, 0, known.bytes.length, xml, from, to)) {
            return known.text;
        }
        String text = new String(xml, from, length, StandardCharsets.ISO_8859_1);
        if (length <= LONGEST) {
            SLOTS[slot] = new Symbol(Arrays.copyOfRange(xml, from, to), text);
        }
        return text;
    }
}
