package io.tocsin.protocol.event;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlText;
import java.nio.charset.Charset;
import java.time.Instant;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;

class EnvelopePropertiesTest {
    private static final String SAMPLE = "<notification xmlns='" + Namespaces.NOTIFICATION
            + "'><eventTime>2025-03-01T12:00:00Z</eventTime><a xmlns:p='urn:p' p:b='1'><p:c>text</p:c></a></notification>";

    /** One character for each byte. */
    @Provide
    Arbitrary<String> damage() {
        return Arbitraries.of(
                "<",
                ">",
                "&",
                ":",
                "'",
                " ",
                "\0",
                "\b",
                "ÿ",
                "Ã¼",
                "í\u00A0\u0080",
                "ï¿¾",
                "]]>",
                "&#0;",
                "&#xD800;",
                "&#x110000;",
                "&nbsp;",
                "<b/>",
                "<q:b/>",
                "<!-- c -->",
                "<!-- -- -->",
                "<?p i?>",
                "<?xml version='1.0'?>",
                "<![CDATA[<]]>",
                " xmlns=''",
                " xmlns:p=''",
                " p:b='2'",
                "<eventTime/>",
                "<!DOCTYPE a>");
    }

    @Property(seed = "5277", tries = 5000)
    void aDamagedNotificationIsRejectedOrWellFormed(
            @ForAll("damage") String damage, @ForAll @IntRange(max = 174) int at) throws Exception {
        EnvelopeFuzzer.fuzzerTestOneInput(
                new StringBuilder(SAMPLE).insert(at, damage).toString().getBytes(ISO_8859_1));
    }

    @Provide
    Arbitrary<Charset> charsets() {
        return Arbitraries.of("UTF-8", "UTF-16", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE")
                .map(Charset::forName);
    }

    @Property(seed = "5277", tries = 500)
    void anyTextInAnyUnicodeEncodingStaysThatText(@ForAll String text, @ForAll("charsets") Charset charset)
            throws Exception {
        String sent = Notifications.start(Instant.EPOCH)
                .start("note")
                .attribute("also", text)
                .text(text)
                .toString();

        byte[] stored =
                ((NetconfMessage.Notification) new MessageReader(4).read(sent.getBytes(charset), Instant.MAX)).xml();

        assertThat(stored).isEqualTo(sent.getBytes(UTF_8));
        var note = Xml.child(Xml.parse(stored, 4), "note").orElseThrow();
        assertThat(note.getTextContent()).isEqualTo(note.getAttribute("also")).isEqualTo(XmlText.legal(text));
    }
}
