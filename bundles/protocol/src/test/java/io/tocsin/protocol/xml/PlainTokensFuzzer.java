package io.tocsin.protocol.xml;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;

/** Whatever the fast path reads to its end, Aalto accepts and reads alike. */
public final class PlainTokensFuzzer {
    private static final int MAX_DEPTH = 8;

    private PlainTokensFuzzer() {}

    public static void fuzzerTestOneInput(byte[] data) throws XmlException {
        isPlain(data);
    }

    /** Fails if it is, and the two disagree. */
    static boolean isPlain(byte[] xml) throws XmlException {
        List<Object> plain;
        try {
            plain = transcript(new PlainTokens(xml, MAX_DEPTH));
        } catch (XMLStreamException givenUp) {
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
