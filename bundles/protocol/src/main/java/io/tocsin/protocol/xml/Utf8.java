package io.tocsin.protocol.xml;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;

/** Quick checks that spare a regular message the decoding of {@link XmlText}. */
public final class Utf8 {
    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.nativeOrder());
    private static final long HIGH_BITS = 0x8080808080808080L;
    private static final long LOW_BITS = 0x0101010101010101L;
    private static final List<byte[]> USUAL_DECLARATIONS = List.of(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>".getBytes(StandardCharsets.US_ASCII),
            "<?xml version=\"1.0\" encoding=\"utf-8\"?>".getBytes(StandardCharsets.US_ASCII),
            "<?xml version=\"1.0\"?>".getBytes(StandardCharsets.US_ASCII));

    private Utf8() {}

    /** Cuts off surrounding space and one of the usual declarations; the same array if there is nothing to cut. */
    public static byte[] withoutDeclaration(byte[] xml) {
        int from = skipSpace(xml, 0);
        if (xml.length > from + 1 && xml[from + 1] == '?') {
            for (byte[] usual : USUAL_DECLARATIONS) {
                if (Arrays.equals(xml, from, Math.min(xml.length, from + usual.length), usual, 0, usual.length)) {
                    from = skipSpace(xml, from + usual.length);
                    break;
                }
            }
        }
        int to = xml.length;
        while (from < to && isSpace(xml[to - 1])) {
            to--;
        }
        return to - from == xml.length ? xml : Arrays.copyOfRange(xml, from, to);
    }

    /** Whether the bytes start with a tag and are valid UTF-8 with no NUL, neither of which Aalto fully checks. */
    public static boolean isPlainElement(byte[] xml) {
        return xml.length > 1 && xml[0] == '<' && xml[1] >= 'A' && (isAscii(xml) || isValid(xml));
    }

    /** Without NUL, the one ASCII byte that has its high bit set once 1 is taken off. */
    private static boolean isAscii(byte[] bytes) {
        long seen = 0;
        int at = 0;
        for (; at <= bytes.length - Long.BYTES; at += Long.BYTES) {
            long word = (long) WORDS.get(bytes, at);
            seen |= word | (word - LOW_BITS);
        }
        for (; at < bytes.length; at++) {
            seen |= bytes[at] | (bytes[at] - 1);
        }
        return (seen & HIGH_BITS) == 0;
    }

    private static boolean isValid(byte[] bytes) {
        CharsetDecoder decoder = StandardCharsets.UTF_8.newDecoder();
        ByteBuffer rest = ByteBuffer.wrap(bytes);
        char[] piece = new char[Math.min(bytes.length, 4096)];
        while (rest.hasRemaining()) {
            CharBuffer decoded = CharBuffer.wrap(piece);
            if (decoder.decode(rest, decoded, true).isError()) {
                return false;
            }
            for (int at = 0; at < decoded.position(); at++) {
                if (piece[at] == 0 || piece[at] >= 0xFFFE) {
                    return false;
                }
            }
        }
        return true;
    }

    private static int skipSpace(byte[] xml, int from) {
        int at = from;
        while (at < xml.length && isSpace(xml[at])) {
            at++;
        }
        return at;
    }

    private static boolean isSpace(byte b) {
        return b == '\n' || b == '\r' || b == ' ' || b == '\t';
    }
}
