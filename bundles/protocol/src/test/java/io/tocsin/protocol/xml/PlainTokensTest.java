package io.tocsin.protocol.xml;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.statistics.Statistics;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlainTokensTest {
    private static final String[] NAMES = {"a", "b-1", "_c.d", "p:a", "q:b", "ab", "eventTime", "xm"};
    private static final String[] ATTRIBUTES = {
        " a='1'", " b=\"\"", "\n\tp:a='x y'", " q:c='2'", " xmlns='urn:d'", " xmlns=''", " xmlns:p='urn:q'", " "
    };
    private static final String[] TEXTS = {"", "x", " \n\t", "a > b", "&lt;&amp;lt;", "&quot;&apos;&gt;", "\r\n\r", "]"
    };
    private static final String[] MUTATIONS = {
        "",
        "<",
        ">",
        "&",
        "'",
        "\"",
        "/",
        ":",
        "=",
        " ",
        "\0",
        "\u007f",
        "é",
        "]]>",
        "&#65;",
        "&x;",
        "<!--c-->",
        "<?i?>",
        "xml",
        "xmlns",
        "1",
        "-",
        "</a>",
        "<a>",
        "\t",
        " xmlns:q=''",
        " xml:lang='en'",
        " xmlns:xml='urn:x'",
        " xmlns:r='http://www.w3.org/XML/1998/namespace'",
        " xmlns='http://www.w3.org/2000/xmlns/'"
    };

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<a/>",
                "<n:a xmlns:n='urn:n' n:b=\"1\">\r\n  <b xmlns=\"urn:b\">x &amp; y</b>\r\n  <c />\r\n</n:a>",
                "<a><b><c><d><e><f><g>deep</g></f></e></d></c></b></a>"
            })
    void whatDevicesUsuallySendTakesTheFastPath(String xml) throws XmlException {
        assertThat(PlainTokensFuzzer.isPlain(xml.getBytes(UTF_8))).isTrue();
    }

    @Property(tries = 30_000, seed = "6241", shrinking = ShrinkingMode.OFF)
    void agreesWithAaltoOrGivesUp(@ForAll long seed) throws XmlException {
        Random random = new Random(seed);
        StringBuilder xml = new StringBuilder("<r xmlns:p='urn:p' xmlns:q='urn:q'>");
        element(xml, random).append("</r>");
        for (int mutations = random.nextInt(3); mutations > 0; mutations--) {
            int at = random.nextInt(xml.length());
            xml.replace(at, at + random.nextInt(3), pick(MUTATIONS, random));
        }

        Statistics.collect(PlainTokensFuzzer.isPlain(xml.toString().getBytes(UTF_8)));
        Statistics.coverage(plain -> plain.check(true).percentage(share -> share > 20 && share < 80));
    }

    private static StringBuilder element(StringBuilder xml, Random random) {
        String name = pick(NAMES, random);
        xml.append('<').append(name);
        while (random.nextInt(3) == 0) {
            xml.append(pick(ATTRIBUTES, random));
        }
        if (random.nextInt(4) == 0) {
            return xml.append("/>");
        }
        xml.append('>').append(pick(TEXTS, random));
        while (xml.length() < 400 && random.nextBoolean()) {
            element(xml, random).append(pick(TEXTS, random));
        }
        return xml.append("</").append(name).append('>');
    }

    private static String pick(String[] choices, Random random) {
        return choices[random.nextInt(choices.length)];
    }
}
