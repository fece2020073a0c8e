package io.tocsin.protocol.framing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class FramingPropertiesTest {
    @Provide
    Arbitrary<List<String>> pieces() {
        return Arbitraries.of(
                        "]",
                        "]]>",
                        "]]>]]>",
                        ">",
                        "\n",
                        " ",
                        "#",
                        "\n##\n",
                        "\n#1\na",
                        "\n#3\n",
                        "\n#45\n",
                        "ÿ",
                        "0123456789")
                .list()
                .ofMaxSize(30);
    }

    @Property(seed = "6242", tries = 2000)
    void framesDoNotDependOnReadsAndMessagesSurviveFraming(@ForAll("pieces") List<String> pieces) {
        FramingFuzzer.fuzzerTestOneInput(String.join("", pieces).getBytes(ISO_8859_1));
    }
}
