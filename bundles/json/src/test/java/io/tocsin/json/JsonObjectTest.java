package io.tocsin.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.internal.text.Texts;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class JsonObjectTest {
    @Test
    void writesEachKindOfValue() {
        JsonObject object = new JsonObject()
                .put("none", null)
                .put("empty", Optional.empty())
                .put("list", List.of(1, 2L, 2.5, true, Optional.of("x"), new JsonObject()))
                .put("lag", Duration.ofMillis(1500))
                .put("time", Instant.EPOCH)
                .put("day", DayOfWeek.MONDAY);

        assertThat(object)
                .hasToString("{\"none\":null,\"empty\":null,\"list\":[1,2,2.5,true,\"x\",{}],\"lag\":1.500,"
                        + "\"time\":\"1970-01-01T00:00:00Z\",\"day\":\"monday\"}");
    }

    @Test
    void everyCharacterOfKeysAndValuesBecomesPrintableAscii() {
        String all = IntStream.rangeClosed(0, Character.MAX_VALUE)
                .mapToObj(c -> String.valueOf((char) c))
                .collect(Collectors.joining());

        assertThat(new JsonObject().put(all, all)).hasToString("{" + quoted(all) + ":" + quoted(all) + "}");
    }

    @Property(tries = 100, seed = "1")
    void bytesAreWrittenAsTheirText(@ForAll String part, @ForAll @IntRange(max = 3000) int copies) {
        byte[] bytes = (Texts.shorten(part, 20) + "\"ü😀\n").repeat(copies).getBytes(UTF_8);
        JsonObject object = new JsonObject().put("xml", ByteBuffer.wrap(bytes).asReadOnlyBuffer());

        String expected = "{\"xml\":" + quoted(new String(bytes, UTF_8)) + "}";
        assertThat(object).hasToString(expected);
        assertThat(object).as("when written again").hasToString(expected);
    }

    @Test
    void aLargeTextIsWrittenAsItIsRead() throws IOException {
        byte[] text = "x".repeat(1 << 20).getBytes(UTF_8);
        ByteArrayOutputStream out = new ByteArrayOutputStream() {
            @Override
            public synchronized void write(byte[] bytes, int offset, int length) {
                assertThat(length).isLessThan(64 << 10);
                super.write(bytes, offset, length);
                // This shows in the output only if the end of the text has not been copied yet.
                text[text.length - 1] = 'y';
            }
        };
        new JsonObject().put("xml", ByteBuffer.wrap(text)).writeTo(out);

        assertThat(out.toString(UTF_8)).endsWith("xy\"}").hasSize(text.length + "{'xml':''}".length());
    }

    private static String quoted(String text) {
        return text.chars()
                .mapToObj(c -> switch (c) {
                    case '"', '\\' -> "\\" + (char) c;
                    case '\n' -> "\\n";
                    default ->
                        c >= ' ' && c <= '~'
                                ? String.valueOf((char) c)
                                : "\\u" + HexFormat.of().toHexDigits((char) c);
                })
                .collect(Collectors.joining("", "\"", "\""));
    }
}
