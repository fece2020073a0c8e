package io.tocsin.protocol.framing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import org.junit.jupiter.api.Test;

class FrameEncoderTest {
    private final FrameEncoder encoder = new FrameEncoder();

    private static byte[] bytes(String text) {
        return text.getBytes(ISO_8859_1);
    }

    @Test
    void bothFramingsAreWrittenExactly() {
        encoder.add(bytes("<hello/>")).use(Framing.CHUNKED);
        encoder.add(bytes("<a "), bytes("<ab/>"), 3);

        assertThat(encoder.size()).isEqualTo(27);
        assertThat(Frames.text(encoder.take())).isEqualTo("<hello/>]]>]]>\n#5\n<a />\n##\n");
        assertThat(encoder.size()).isZero();
    }

    @Test
    void aDelimiterInAnAttributeCannotEndTheMessage() {
        encoder.add(bytes("<a b=']]>"), bytes("]]><c/>'/>"), 0);
        assertThat(Frames.text(encoder.take())).isEqualTo("<a b=']]>]]&gt;<c/>'/>]]>]]>");
    }

    @Test
    void anEmptyMessageMakesNoChunkOfSizeZero() {
        encoder.use(Framing.CHUNKED);
        assertThat(encoder.add(new byte[0]).size()).isZero();
    }

    @Test
    void aTakenBufferIsNotTouchedAgain() {
        ByteBuffer first = encoder.add(bytes("a")).take();
        encoder.add(bytes("b"));
        assertThat(Frames.text(first)).isEqualTo("a]]>]]>");
    }

    @Test
    void oneHugeMessageDoesNotSizeTheNextBuffer() {
        encoder.add(new byte[8 << 20]).take();
        assertThat(encoder.add(bytes("a")).take().capacity()).isLessThan(1 << 20);
    }
}
