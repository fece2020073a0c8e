package io.tocsin.json;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonReaderTest {
    private static Object read(String json) throws IOException {
        return JsonReader.read(json.getBytes(StandardCharsets.UTF_8));
    }

    @Test
    void eachKindOfValueBecomesItsJavaValue() throws IOException {
        assertThat(read("{\"a\": [1, 2.50, true, null], \"b\": {\"c\": \"K\u00f6ln\"}}"))
                .isEqualTo(Map.of(
                        "a", Arrays.asList(BigDecimal.ONE, new BigDecimal("2.50"), true, null),
                        "b", Map.of("c", "K\u00f6ln")));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "{", "[1,]", "{} {}", "{\"a\":1,\"a\":2}", "{a:1}"})
    void aMistakeIsRefusedWithItsPlace(String json) {
        assertThatIOException().isThrownBy(() -> read(json)).withMessageStartingWith("line 1, column ");
    }

    @Test
    void deepNestingAndHugeExponentsAreRefused() {
        assertThatIOException().isThrownBy(() -> read("[".repeat(100_000))).withMessageContaining("depth");
        assertThatIOException().isThrownBy(() -> read("1e99999999999"));
    }
}
