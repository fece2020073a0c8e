package io.tocsin.protocol.xml;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;

/** Quick checks that spare a regular message the decoding of {@link XmlText}. */
public final class Utf8 {
    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.nativeOrder());
    private static final long HIGH_BITS = 0x8080808080808080L;
    private static final List<byte[]> USUAL_DECLARATIONS = List.of(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>".getBytes(StandardCharsets.US_ASCII),
            "<?xml version=\"1.0\" encoding=\"utf-8\"?>".getBytes(StandardCharsets.US_ASCII),
            "<?xml version=\"1.0\"?>".getBytes(StandardCharsets.US_ASCII));

    private Utf8() {}

    /** Cuts off surrounding space and one of the usual declarations; the same array if there is nothing to cut. */
    public static byte[] withoutDeclaration(byte[] xml) {
        int from = 0;
        if (xml.length > 1 && xml[1] == '?') {
            for (byte[] usual : USUAL_DECLARATIONS) {
                if (Arrays.equals(xml, 0, Math.min(xml.length, usual.length), usual, 0, usual.length)) {
                    from = usual.length;
                }
            }
        }
        int to = xml.length;
        while (from < to && isSpace(xml[from])) {
            from++;
        }
        while (from < to && isSpace(xml[to - 1])) {
            to--;
        }
        return to - from == xml.length ? xml : Arrays.copyOfRange(xml, from, to);
    }

    /** Whether the bytes start with a tag and are valid UTF-8, which Aalto does not fully check. */
    public static boolean isPlainElement(byte[] xml) {
        return xml.length > 1 && xml[0] == '<' && xml[1] >= 'A' && (isAscii(xml) || isValid(xml));
    }

    private static boolean isAscii(byte[] bytes) {
        long seen = 0;
        int at = 0;
        for (; at <= bytes.length - Long.BYTES; at += Long.BYTES) {
            seen |= (long) WORDS.get(bytes, at);
        }
        for (; at < bytes.length; at++) {
            seen |= bytes[at];
        }
        return (seen & HIGH_BITS) == 0;
    }

    private static boolean isValid(byte[] bytes) {
        try {
            String text = StandardCharsets.UTF_8
                    .newDecoder()
                    .decode(ByteBuffer.wrap(bytes))
                    .toString();
            return text.indexOf(0xFFFE) < 0 && text.indexOf(0xFFFF) < 0;
        } catch (CharacterCodingException invalid) {
            return false;
        }
    }

    private static boolean isSpace(byte b) {
        return b == '\n' || b == '\r' || b == ' ' || b == '\t';
    }
}
