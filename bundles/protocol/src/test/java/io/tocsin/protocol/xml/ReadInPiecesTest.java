package io.tocsin.protocol.xml;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import org.junit.jupiter.api.Test;

class ReadInPiecesTest {
    private static final int PIECE_BYTES = 32 << 10;
    private static final String VARIED =
            "a&amp;&lt;&#233;&#x1F600;é日😀\r\n\rb\r\r\n]]]x]<![CDATA[<]]]]>\r\n<![CDATA[é\r\n😀]]>"
                    + "<![CDATA[]é]]😀]\r]]>]é]]😀\r😀&apos;<!-- é -😀\r\n --><日本 a='\r\r日&#x1F600;&apos;\r'>\r</日本><?pi a?b?><p:é xmlns:p='urn:é&amp;&#65;' p:a=\"1\r\n\t&quot;é😀&#10;\" b = ''\r\n/>"
                    + "<long-name-of-an-element xmlns=\"urn:d\" xml:lang='en'>t</long-name-of-an-element\n>";

    @Test
    void givesTheSameDocumentWhereverAPieceEnds() throws Exception {
        int length = VARIED.getBytes(StandardCharsets.UTF_8).length;
        for (int padding = PIECE_BYTES - length - 10; padding <= PIECE_BYTES; padding++) {
            byte[] xml = ("<r>" + "x".repeat(padding) + VARIED + "</r>").getBytes(StandardCharsets.UTF_8);
            assertThat(XmlCursor.readInPieces(xml, 8, ReadInPiecesTest::transcript)
                            .substring(padding))
                    .as("with a piece that ends after %d bytes", PIECE_BYTES - padding - 3)
                    .isEqualTo(
                            XmlCursor.read(xml, 8, ReadInPiecesTest::transcript).substring(padding));
        }
    }

    @Test
    void neverGivesMoreTextThanAPiece() throws Exception {
        byte[] xml = ("<r>" + "x".repeat(10 * PIECE_BYTES) + "</r>").getBytes(StandardCharsets.UTF_8);
        int longest = XmlCursor.readInPieces(xml, 8, cursor -> {
            int max = 0;
            for (int token = cursor.next(); token != XMLStreamConstants.END_DOCUMENT; token = cursor.next()) {
                max = Math.max(
                        max,
                        token == XMLStreamConstants.CHARACTERS ? cursor.text().length() : 0);
            }
            return max;
        });
        assertThat(longest).isBetween(1, PIECE_BYTES);
    }

    private static String transcript(XmlCursor cursor) throws XMLStreamException, XmlException {
        StringBuilder seen = new StringBuilder();
        for (int token = cursor.next(); token != XMLStreamConstants.END_DOCUMENT; token = cursor.next()) {
            seen.append(
                    switch (token) {
                        case XMLStreamConstants.CHARACTERS, XMLStreamConstants.CDATA -> cursor.text();
                        case XMLStreamConstants.START_ELEMENT ->
                            "{" + cursor.namespace() + "}" + cursor.localName() + cursor.attributes()
                                    + cursor.declarations();
                        default -> "(" + token + ")";
                    });
        }
        return seen.toString();
    }
}
