package io.tocsin.protocol.framing;

import static io.tocsin.protocol.framing.Frames.BROKEN;
import static io.tocsin.protocol.framing.Frames.OVERSIZED;
import static io.tocsin.protocol.framing.Framing.CHUNKED;
import static io.tocsin.protocol.framing.Framing.END_OF_MESSAGE;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.util.ArrayList;
import java.util.List;
import java.util.PrimitiveIterator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FrameDecoderTest {
    private static final int LIMIT = 12;

    /** Tries every way of cutting the wire into three reads, and one byte at a time. */
    private static void assertFrames(Framing framing, String wire, String... expected) {
        for (int first = 0; first <= wire.length(); first++) {
            for (int second = 0; first + second <= wire.length(); second++) {
                PrimitiveIterator.OfInt reads =
                        IntStream.of(first, second, wire.length()).iterator();
                assertThat(Frames.of(framing, LIMIT, wire, reads::nextInt))
                        .as("reads of %d and %d", first, second)
                        .containsExactly(expected);
            }
        }
        assertThat(Frames.of(framing, LIMIT, wire, () -> 1)).containsExactly(expected);
    }

    @Test
    void delimitedMessagesAreFoundWhereverTheReadsFall() {
        assertFrames(END_OF_MESSAGE, "<a/>]]>]]>\r\n <b/>\n]]>]]><c", "<a/>", "<b/>\n");
    }

    @Test
    void whatNearlyIsTheDelimiterIsContent() {
        assertFrames(END_OF_MESSAGE, "a]]>]]]>]>]]]>]]>]]>]x]]>]]>", "a]]>]]]>]>]", "]]>]x");
    }

    @Test
    void aDelimiterAloneIsNoMessage() {
        assertFrames(END_OF_MESSAGE, "]]>]]>\n]]>]]>a]]>]]>", "a");
    }

    @Test
    void chunksAreJoinedEvenInsideACharacter() {
        String euro = new String("€".getBytes(UTF_8), ISO_8859_1);
        assertFrames(CHUNKED, "\n#1\n" + euro.charAt(0) + "\n#2\n" + euro.substring(1) + "\n##\n", euro);
    }

    @Test
    void framingInsideAChunkIsContent() {
        assertFrames(CHUNKED, "\n#10\n\n##\n]]>]]>\n##\n", "\n##\n]]>]]>");
    }

    @Test
    void strayAndMissingLineFeedsBetweenChunksAreForgiven() {
        assertFrames(CHUNKED, "\n\n\r\n#1\na\n##\n\n#1\nb##\n#1\nc\n##", "a", "b", "c");
    }

    @ParameterizedTest
    @ValueSource(strings = {"\n#0\n", "\n#01\na", "\n#-1\n", "\n#1x\n", "\n#\n", "\n##\n", "\n#4294967296\n", "<a/>"})
    void aBadChunkHeaderIsTheLastFrame(String bad) {
        assertFrames(CHUNKED, "\n#1\na\n##\n" + bad + "\n#1\nb\n##\n", "a", BROKEN);
    }

    @Test
    void aChunkLongerThanItsHeaderSaysIsBroken() {
        assertFrames(CHUNKED, "\n#1\nab\n##\n", BROKEN);
    }

    @Test
    void aMessageMayReachTheLimitAndOneBeyondCostsOnlyItself() {
        String full = "x".repeat(LIMIT);
        assertFrames(END_OF_MESSAGE, full + "]]>]]>" + full + "]]]>]]>a]]>]]>", full, OVERSIZED, "a");
        assertFrames(
                CHUNKED,
                "\n#12\n" + full + "\n##\n\n#12\n" + full + "\n#1\ny\n##\n\n#1\na\n##\n",
                full,
                OVERSIZED,
                "a");
    }

    @Test
    void theLargestChunkSizeReservesNothing() {
        assertFrames(CHUNKED, "\n#4294967295\nshort");
    }

    @Test
    void anEndlessMessageIsReportedOnceWithItsStart() {
        FrameDecoder decoder = new FrameDecoder(1000);
        byte[] piece = "0123456789".repeat(70).getBytes(UTF_8);
        List<Frame> frames = new ArrayList<>();
        for (int i = 0; i < 1000; i++) {
            decoder.feed(piece, 0, piece.length);
            for (Frame frame = decoder.next(); frame != null; frame = decoder.next()) {
                frames.add(frame);
            }
        }
        assertThat(frames).singleElement().isInstanceOfSatisfying(Frame.Oversized.class, oversized -> {
            assertThat(oversized.limit()).isEqualTo(1000);
            assertThat(piece).startsWith(oversized.start());
        });
    }

    @Test
    void theFramingCanChangeInTheReadThatHoldsHello() {
        byte[] wire = "<hello/>]]>]]>\n#4\n<a/>\n##\n".getBytes(UTF_8);
        FrameDecoder decoder = new FrameDecoder(LIMIT);
        decoder.feed(wire, 0, wire.length);

        assertThat(Frames.describe(decoder.next())).isEqualTo("<hello/>");
        assertThatIllegalStateException().isThrownBy(() -> decoder.feed(wire, 0, 1));
        decoder.use(CHUNKED);
        assertThat(Frames.describe(decoder.next())).isEqualTo("<a/>");
    }
}
