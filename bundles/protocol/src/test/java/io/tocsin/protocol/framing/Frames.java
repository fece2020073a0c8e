package io.tocsin.protocol.framing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntSupplier;

/** Runs a frame decoder and describes its frames as text, with one character for each byte. */
final class Frames {
    static final String OVERSIZED = "(oversized)";
    static final String BROKEN = "(broken)";

    private Frames() {}

    static List<String> of(Framing framing, int limit, String wire, IntSupplier readSizes) {
        byte[] bytes = wire.getBytes(ISO_8859_1);
        FrameDecoder decoder = new FrameDecoder(limit);
        decoder.use(framing);
        List<String> frames = new ArrayList<>();
        for (int at = 0; at < bytes.length; ) {
            int length = Math.min(readSizes.getAsInt(), bytes.length - at);
            decoder.feed(bytes, at, length);
            for (Frame frame = decoder.next(); frame != null; frame = decoder.next()) {
                frames.add(describe(frame));
            }
            // The decoder must not rely on the bytes after it has returned null, so they are overwritten.
            Arrays.fill(bytes, at, at + length, (byte) '?');
            at += length;
        }
        return frames;
    }

    static String describe(Frame frame) {
        if (frame instanceof Frame.Message message) {
            return new String(message.bytes(), ISO_8859_1);
        }
        return frame instanceof Frame.Oversized ? OVERSIZED : BROKEN;
    }

    static String text(ByteBuffer bytes) {
        return ISO_8859_1.decode(bytes).toString();
    }
}
