package io.tocsin.protocol.framing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import org.junit.jupiter.api.Test;

class FrameEncoderTest {
    private final FrameEncoder enframer = new FrameEncoder();

    private static byte[] bytes(String text) {
        return text.getBytes(ISO_8859_1);
    }

    @Test
    void bothFramingsAreWrittenExactly() {
        enframer.add(bytes("<hello/>")).use(Framing.CHUNKED);
        enframer.add(bytes("<a "), bytes("<ab/>"), 3);

        assertThat(enframer.size()).isEqualTo(27);
        assertThat(Frames.text(enframer.take())).isEqualTo("<hello/>]]>]]>\n#5\n<a />\n##\n");
        assertThat(enframer.size()).isZero();
    }

    @Test
    void aDelimiterInAnAttributeCannotEndTheMessage() {
        enframer.add(bytes("<a b=']]>"), bytes("]]><c/>'/>"), 0);
        assertThat(Frames.text(enframer.take())).isEqualTo("<a b=']]>]]&gt;<c/>'/>]]>]]>");
    }

    @Test
    void anEmptyMessageMakesNoChunkOfSizeZero() {
        enframer.use(Framing.CHUNKED);
        assertThat(enframer.add(new byte[0]).size()).isZero();
    }

    @Test
    void aTakenBufferIsNotTouchedAgain() {
        ByteBuffer first = enframer.add(bytes("a")).take();
        enframer.add(bytes("b"));
        assertThat(Frames.text(first)).isEqualTo("a]]>]]>");
    }

    @Test
    void oneHugeMessageDoesNotSizeTheNextBuffer() {
        enframer.add(new byte[8 << 20]).take();
        assertThat(enframer.add(bytes("a")).take().capacity()).isLessThan(1 << 20);
    }
}
