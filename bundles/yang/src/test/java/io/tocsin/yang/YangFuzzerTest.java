package io.tocsin.yang;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class YangFuzzerTest {
    @ParameterizedTest
    @ValueSource(strings = {"types", "structure"})
    void aSeedIsModelledAndSurvivesTheLossOfAnyByte(String name) throws Exception {
        byte[] seed = Files.readAllBytes(Path.of("src/test/resources/fuzz/YangFuzzer", name));
        assertThat(YangFuzzer.isModelled(seed)).isTrue();
        for (int i = 0; i < seed.length; i++) {
            byte[] damaged = seed.clone();
            damaged[i] = ' ';
            YangFuzzer.fuzzerTestOneInput(damaged);
        }
    }
}
