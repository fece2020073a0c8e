package io.tocsin.protocol.framing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Reading a peer whose chunk headers do not match its chunks. */
class WrongChunkSizeTest {
    @Test
    void ignoringSizesFindsEveryMessageHoweverTheReadsFall() {
        byte[] wire = ("\n#99\n<a>\n#1\n</a>\n##\n" + "\n#2\n<" + "b".repeat(60) + "/>\n##\n" + "\n#4\n<c/>\n##\n")
                .getBytes(ISO_8859_1);
        for (int readSize = 1; readSize <= wire.length; readSize++) {
            FrameDecoder decoder = new FrameDecoder(40);
            decoder.useChunksIgnoringSizes();
            List<String> frames = new ArrayList<>();
            for (int at = 0; at < wire.length; at += readSize) {
                decoder.feed(wire, at, Math.min(readSize, wire.length - at));
                for (Frame frame = decoder.next(); frame != null; frame = decoder.next()) {
                    frames.add(Frames.describe(frame));
                }
            }
            assertThat(frames).containsExactly("<a></a>", Frames.OVERSIZED, "<c/>");
        }
    }
}
