package io.tocsin.northbound;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class ConformancePageTest {
    private static final Pattern NAMED = Pattern.compile("`(\\w+(?:Test|IT))(?:\\.(\\w+))?`");

    @Test
    void everyTestThatThePageNamesExists() throws IOException {
        List<MatchResult> named = NAMED.matcher(Files.readString(Path.of("../../docs/conformance.md")))
                .results()
                .toList();

        assertThat(named).isNotEmpty().allSatisfy(test -> {
            String folder = test.group(1).endsWith("IT")
                    ? "../../itests/tests/src/test/java/io/tocsin/itests"
                    : test.group(1).startsWith("Restconf")
                            ? "../restconf/src/test/java/io/tocsin/restconf"
                            : "src/test/java/io/tocsin/northbound";
            assertThat(Path.of(folder, test.group(1) + ".java"))
                    .content()
                    .contains(test.group(2) == null ? "@Test" : "\n    void " + test.group(2) + "(");
        });
    }
}
