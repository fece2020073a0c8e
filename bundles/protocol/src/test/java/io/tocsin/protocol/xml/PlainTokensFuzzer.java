package io.tocsin.protocol.xml;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;

/** Checks that Aalto accepts every document that the fast reader reads to its end, and gives the same tokens. */
public final class PlainTokensFuzzer {
    private static final int MAX_DEPTH = 8;

    private PlainTokensFuzzer() {}

    public static void fuzzerTestOneInput(byte[] data) throws XmlException {
        isPlain(data);
    }

    /** Returns whether the fast reader accepts the document. Fails if it does and Aalto reads it differently. */
    static boolean isPlain(byte[] xml) throws XmlException {
        List<Object> plain;
        try {
            plain = transcript(new PlainTokens(xml, MAX_DEPTH));
        } catch (XMLStreamException notPlain) {
            return false;
        }
        assertThat(plain).isEqualTo(XmlCursor.read(xml, MAX_DEPTH, PlainTokensFuzzer::transcript));
        return true;
    }

    private static List<Object> transcript(XmlTokens tokens) throws XMLStreamException, XmlException {
        List<Object> seen = new ArrayList<>();
        StringBuilder text = new StringBuilder();
        for (int kind = tokens.next(); kind != XMLStreamConstants.END_DOCUMENT; kind = tokens.next()) {
            if (kind == XMLStreamConstants.CHARACTERS) {
                text.append(tokens.text());
                continue;
            }
            seen.addAll(List.of(text.toString(), kind, tokens.depth()));
            text.setLength(0);
            if (kind == XMLStreamConstants.START_ELEMENT) {
                seen.addAll(List.of(tokens.namespace(), tokens.prefix(), tokens.localName()));
                seen.addAll(List.of(tokens.attributes(), tokens.declarations()));
            }
        }
        return seen;
    }
}
