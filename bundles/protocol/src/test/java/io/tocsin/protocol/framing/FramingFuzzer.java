package io.tocsin.protocol.framing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Any bytes give the same frames however they are split, and any message survives being framed. */
public final class FramingFuzzer {
    private static final int LIMIT = 40;

    private FramingFuzzer() {}

    public static void fuzzerTestOneInput(byte[] data) {
        String wire = new String(data, ISO_8859_1);
        Random random = new Random(wire.hashCode());
        for (Framing framing : Framing.values()) {
            List<String> whole = Frames.of(framing, LIMIT, wire, wire::length);
            assertThat(whole).allMatch(frame -> !frame.isEmpty() && frame.length() <= LIMIT);
            assertThat(Frames.of(framing, LIMIT, wire, () -> 1)).isEqualTo(whole);
            assertThat(Frames.of(framing, LIMIT, wire, () -> random.nextInt(12)))
                    .isEqualTo(whole);

            String message = "<" + wire + "/>";
            FrameEncoder encoder = new FrameEncoder();
            encoder.use(framing);
            String framed =
                    Frames.text(encoder.add(message.getBytes(ISO_8859_1)).take());
            assertThat(Frames.of(framing, Integer.MAX_VALUE, framed, () -> random.nextInt(12)))
                    .containsExactly(framing == Framing.CHUNKED ? message : message.replace("]]>]]>", "]]>]]&gt;"));
        }
        assertThat(Frames.of(Framing.END_OF_MESSAGE, LIMIT, wire + "/]]>]]>", wire.isEmpty() ? () -> 1 : wire::length))
                .isEqualTo(splitPlainly(wire + "/"));
    }

    private static List<String> splitPlainly(String wire) {
        List<String> frames = new ArrayList<>();
        for (String part : wire.split("]]>]]>", -1)) {
            String message = part.replaceFirst("^[ \t\r\n]+", "");
            if (!message.isEmpty()) {
                frames.add(message.length() > LIMIT ? Frames.OVERSIZED : message);
            }
        }
        return frames;
    }
}
