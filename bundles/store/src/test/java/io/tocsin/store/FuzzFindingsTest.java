package io.tocsin.store;

import static org.assertj.core.api.Assertions.assertThatCode;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The inputs on which {@link SegmentFuzzer} once failed, which are also its seeds. */
class FuzzFindingsTest {
    @BeforeAll
    static void storeALog() throws IOException {
        SegmentFuzzer.fuzzerInitialize();
    }

    @AfterAll
    static void removeIt() throws IOException {
        SegmentFuzzer.fuzzerTearDown();
    }

    static List<Path> findings() throws IOException {
        try (Stream<Path> files = Files.list(Path.of("src/test/resources/fuzz/SegmentFuzzer"))) {
            return files.sorted().toList();
        }
    }

    @ParameterizedTest
    @MethodSource("findings")
    void isReadWithoutAFault(Path finding) {
        assertThatCode(() -> SegmentFuzzer.fuzzerTestOneInput(Files.readAllBytes(finding)))
                .doesNotThrowAnyException();
    }
}
