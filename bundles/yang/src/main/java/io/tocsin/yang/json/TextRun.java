package io.tocsin.yang.json;

import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlTokens;
import java.util.ArrayList;
import java.util.List;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;

/** The text between two tags. A long one stays in the pieces that the parser gave, and is never joined. */
final class TextRun {
    private final List<String> earlierPieces = new ArrayList<>(0);
    private String lastPiece = "";
    private long length;

    /** Joins short pieces, since a text may be cut at every entity or comment. */
    private final StringBuilder shortPieces = new StringBuilder(0);

    /** Reads up to the next start or end tag, and returns whether it is a start tag. */
    boolean readToTag(XmlTokens tokens) throws XMLStreamException, XmlException {
        earlierPieces.clear();
        lastPiece = "";
        length = 0;
        while (true) {
            int token = tokens.next();
            switch (token) {
                case XMLStreamConstants.CHARACTERS, XMLStreamConstants.CDATA, XMLStreamConstants.SPACE ->
                    add(tokens.text());
                case XMLStreamConstants.START_ELEMENT,
                        XMLStreamConstants.END_ELEMENT,
                        XMLStreamConstants.END_DOCUMENT -> {
                    endShortPieces();
                    return token == XMLStreamConstants.START_ELEMENT;
                }
                default -> {}
            }
        }
    }

    private void add(String piece) {
        if (length == 0) {
            lastPiece = piece;
        } else if (piece.length() >= JsonBuffer.LONG_TEXT) {
            endShortPieces();
            push(piece);
        } else if (shortPieces.append(piece).length() >= JsonBuffer.LONG_TEXT) {
            endShortPieces();
        }
        length += piece.length();
    }

    private void endShortPieces() {
        if (!shortPieces.isEmpty()) {
            push(shortPieces.toString());
            shortPieces.setLength(0);
        }
    }

    private void push(String piece) {
        earlierPieces.add(lastPiece);
        lastPiece = piece;
    }

    long length() {
        return length;
    }

    /** Whether the text is nothing but the white space of XML. */
    boolean isBlank() {
        return length == 0
                || (lastPiece.trim().isEmpty()
                        && (earlierPieces.isEmpty()
                                || earlierPieces.stream()
                                        .allMatch(piece -> piece.trim().isEmpty())));
    }

    void appendAsString(JsonBuffer out) {
        out.append('"');
        for (int i = 0; i < earlierPieces.size(); i++) {
            out.appendText(earlierPieces.get(i));
        }
        out.appendText(lastPiece).append('"');
    }

    @Override
    public String toString() {
        return earlierPieces.isEmpty() ? lastPiece : String.join("", earlierPieces) + lastPiece;
    }
}
