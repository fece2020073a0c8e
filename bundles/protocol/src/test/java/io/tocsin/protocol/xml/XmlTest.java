package io.tocsin.protocol.xml;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.w3c.dom.Element;

class XmlTest {
    @Test
    void characterReferencesInCommentsAndInstructionsAreIgnored() throws XmlException {
        assertThat(Xml.parse("<a><!-- &#0; --><?note &#1114112;?>text</a>").getTextContent())
                .isEqualTo("text");
    }

    private static void assertRefused(String xml, String cause) {
        assertThatThrownBy(() -> Xml.parse(xml))
                .isInstanceOf(XmlException.class)
                .hasMessageContaining(cause);
    }

    private static String numbered(String format, int count) {
        return IntStream.range(0, count).mapToObj(format::formatted).collect(Collectors.joining());
    }

    @Test
    void textInPiecesIsOneNode() throws Exception {
        Element root = Xml.parse("<a>1<!-- c --><![CDATA[<]]>&amp;<?p i?>2</a>");
        assertThat(root.getChildNodes().getLength()).isOne();
        assertThat(root.getTextContent()).isEqualTo("1<&2");
    }

    @Test
    void childrenAreFoundByLocalNameAndTrimmed() throws Exception {
        Element root = Xml.parse("<a xmlns:p='urn:p'><p:b> 1\n</p:b><b>2</b><c/></a>");
        assertThat(Xml.children(root, "b")).hasSize(2);
        assertThat(Xml.text(root, "b")).contains("1");
        assertThat(Xml.text(root, "d")).isEmpty();
    }

    @Test
    void theInnermostDeclarationOfAPrefixCounts() throws Exception {
        Element root = Xml.parse("<a xmlns='urn:a' xmlns:p='urn:1' xmlns:q='urn:q'><b xmlns:p='urn:2'>q:x</b></a>");
        assertThat(Xml.namespacesInScope(Xml.children(root).get(0)))
                .isEqualTo(Map.of("", "urn:a", "p", "urn:2", "q", "urn:q"));
        assertThat(Xml.innerXml(root)).isEqualTo("<b xmlns=\"urn:a\" xmlns:p=\"urn:2\" xmlns:q=\"urn:q\">q:x</b>");
    }

    @Test
    void aCopiedElementWithoutANamespaceDoesNotInheritOne() throws Exception {
        assertThat(new XmlWriter()
                        .start("urn:a", "a")
                        .element(Xml.parse("<b/>"))
                        .toString())
                .isEqualTo("<a xmlns=\"urn:a\"><b xmlns=\"\"/></a>");
    }

    @Test
    void theWriterEscapesText() {
        assertThat(new XmlWriter()
                        .start("a")
                        .attribute("b", "\"\t\n<")
                        .text("]]>&\r\0\uD800🔔")
                        .toString())
                .isEqualTo("<a b=\"&quot;&#9;&#10;&lt;\">]]&gt;&amp;&#13;\uFFFD\uFFFD🔔</a>");
    }

    @Test
    void nothingIsRepairedAndNoDtdIsRead() {
        assertRefused("<a>\b</a>", "characters that XML does not allow");
        assertRefused("<!DOCTYPE a SYSTEM 'absent.dtd'><a/>", "DTD");
        assertRefused("<a>\n<b></a>", "at line 2");
        assertRefused("<!-- nothing -->", "not well-formed");
    }

    @Test
    void aTreeHasABoundedSize() {
        assertRefused("<a>" + "<b/>".repeat(DomBuilder.MAX_NODES) + "</a>", "limit of 500000 XML nodes");
        assertRefused("<a xmlns:p='" + "x".repeat(30_000) + "'>" + "<b/>".repeat(8000) + "</a>", "too many children");
    }

    @Test
    void namesAndAttributesAreCountedBeforeTheParserSeesThem() throws Exception {
        assertThat(Xml.children(Xml.parse("<a>" + numbered("<n%d/>", NameLimiter.LIMIT - 1) + "</a>")))
                .hasSize(NameLimiter.LIMIT - 1);
        assertRefused("<a>" + numbered("<n%d/>", NameLimiter.LIMIT) + "</a>", "20000 different names");
        assertRefused("<a" + numbered(" xmlns:p%d='>'", NameLimiter.LIMIT) + "/>", "20000 different names");
        assertRefused("<a" + " b=''".repeat(NameLimiter.LIMIT + 1) + "/>", "20000 attributes");
    }

    @Test
    void whatOnlyLooksLikeNamesIsNotCounted() throws Exception {
        String tags = numbered("<n%d/>", NameLimiter.LIMIT);
        String words = numbered("w%d= ", NameLimiter.LIMIT + 1);
        Element root = Xml.parse(
                "<a b='" + words + "'><!--" + tags + "--><?p " + tags + "?><![CDATA[" + tags + "]]>" + words + "</a>");
        assertThat(root.getTextContent()).isEqualTo(tags + words);
    }

    @Test
    void namesOfOldMessagesAreForgotten() throws Exception {
        WeakReference<String> name = new WeakReference<>(nameOfRoot("<n" + Long.toHexString(hashCode()) + "/>"));
        Xml.parse("<a>" + " ".repeat(AaltoParsers.BYTES_PER_FACTORY) + "</a>");

        await().atMost(Duration.ofSeconds(30)).until(() -> {
            System.gc();
            return name.get() == null;
        });
    }

    private static String nameOfRoot(String xml) throws XmlException {
        return XmlCursor.read(xml.getBytes(UTF_8), 1, cursor -> {
            cursor.next();
            return cursor.token().getLocalName();
        });
    }
}
