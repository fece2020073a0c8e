package io.tocsin.query.events;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.regex.Pattern;

/**
 * Tells from an event's bytes, without parsing them, that none of its values can contain a text in any case. It looks
 * for the longest piece of the text that XML stores as it is. Where XML could spell that piece differently, with a
 * character reference or around a comment or CDATA section, it answers that the event may contain it.
 */
final class TextPrefilter {
    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long LOW_BITS = 0x0101010101010101L;
    private static final long HIGH_BITS = 0x8080808080808080L;
    private static final int CASE_BIT = 0x20;

    private final byte[] piece;
    private final boolean needsNonAscii;

    TextPrefilter(String text) {
        piece = longestLiteralPiece(text);
        needsNonAscii = text.chars().anyMatch(c -> c > 0x7F);
    }

    /** Folds case for comparing. No other character folds to an ASCII one, so ASCII can be looked for in bytes. */
    static String foldCase(String text) {
        StringBuilder folded = new StringBuilder(text.length());
        for (int at = 0; at < text.length(); ) {
            int c = text.codePointAt(at);
            int lower = Character.toLowerCase(Character.toUpperCase(c));
            folded.appendCodePoint(c > 0x7F && lower <= 0x7F ? c : lower);
            at += Character.charCount(c);
        }
        return folded.toString();
    }

    boolean mayOccurIn(byte[] xml) {
        return (containsPiece(xml) && (!needsNonAscii || hasNonAscii(xml))) || hasIndirectText(xml);
    }

    private static byte[] longestLiteralPiece(String text) {
        // Letters without case, as in Chinese or Arabic, have only one spelling. The five signs have named entities.
        return Pattern.compile("[\\p{Lo}!-~&&[^<>\\&'\"]]+")
                .matcher(text)
                .results()
                .map(found -> found.group().getBytes(StandardCharsets.UTF_8))
                .max(Comparator.comparingInt(bytes -> bytes.length))
                .orElse(new byte[0]);
    }

    /**
     * Compares the piece's first and last byte with eight places at a time. The bit that tells ASCII's cases apart is
     * ignored in every byte, which can only let more events through.
     */
    private boolean containsPiece(byte[] xml) {
        if (piece.length == 0) {
            return true;
        }
        int last = piece.length - 1;
        int at = 0;
        for (; at + last + Long.BYTES <= xml.length; at += Long.BYTES) {
            long differences = (word(xml, at) ^ repeat(piece[0])) | (word(xml, at + last) ^ repeat(piece[last]));
            if (hasZeroByte(differences & ~repeat(CASE_BIT)) && startsWithin(xml, at, at + Long.BYTES)) {
                return true;
            }
        }
        return startsWithin(xml, at, xml.length - last);
    }

    private boolean startsWithin(byte[] xml, int from, int to) {
        for (int start = from; start < to; start++) {
            int matched = 0;
            while (matched < piece.length && ((xml[start + matched] ^ piece[matched]) & ~CASE_BIT) == 0) {
                matched++;
            }
            if (matched == piece.length) {
                return true;
            }
        }
        return false;
    }

    /** Looks for the start of a character reference, a comment, a CDATA section or a processing instruction. */
    private static boolean hasIndirectText(byte[] xml) {
        int at = 0;
        for (; at + 1 + Long.BYTES <= xml.length; at += Long.BYTES) {
            long first = word(xml, at);
            long second = word(xml, at + 1);
            long tag = first ^ repeat('<');
            if (hasZeroByte((first ^ repeat('&')) | (second ^ repeat('#')))
                    || hasZeroByte(tag | (second ^ repeat('!')))
                    || hasZeroByte(tag | (second ^ repeat('?')))) {
                return true;
            }
        }
        // The bytes that are left belong to the notification's end tag.
        return false;
    }

    private static boolean hasNonAscii(byte[] xml) {
        for (byte next : xml) {
            if (next < 0) {
                return true;
            }
        }
        return false;
    }

    private static long word(byte[] bytes, int at) {
        return (long) WORDS.get(bytes, at);
    }

    private static long repeat(int value) {
        return (value & 0xFF) * LOW_BITS;
    }

    private static boolean hasZeroByte(long word) {
        return ((word - LOW_BITS) & ~word & HIGH_BITS) != 0;
    }
}
