package io.tocsin.protocol.xml;

import com.fasterxml.aalto.AsyncByteArrayFeeder;
import com.fasterxml.aalto.AsyncXMLStreamReader;
import com.fasterxml.aalto.stax.StreamReaderImpl;
import io.tocsin.internal.text.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import javax.xml.stream.Location;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/** Reads a document as a stream of tokens. It refuses DTDs, deep nesting and excessive numbers of names. */
public final class XmlCursor implements XmlTokens {
    /** The maximum depth of elements, unless a configuration sets another. */
    public static final int DEFAULT_MAX_DEPTH = 256;

    /** A function that reads a document through a cursor and returns a result. */
    @FunctionalInterface
    public interface Pass<T> {
        T over(XmlCursor cursor) throws XMLStreamException, XmlException;
    }

    private final StreamReaderImpl reader;
    private final int maxDepth;
    private final @Nullable Feed feed;
    private int depth;

    private XmlCursor(StreamReaderImpl reader, int maxDepth, @Nullable Feed feed) {
        this.feed = feed;
        this.reader = reader;
        this.maxDepth = maxDepth;
    }

    /** Runs a pass over a UTF-8 document. The cursor starts before the root element. */
    public static <T> T read(byte[] xml, int maxDepth, Pass<T> pass) throws XmlException {
        return read(xml, maxDepth, false, pass);
    }

    /**
     * Works like {@link #read}, but gives a long text as several tokens, so that the parser never holds a copy of all of
     * it. A CDATA section still comes whole.
     */
    public static <T> T readInPieces(byte[] xml, int maxDepth, Pass<T> pass) throws XmlException {
        return read(xml, maxDepth, true, pass);
    }

    private static <T> T read(byte[] xml, int maxDepth, boolean inPieces, Pass<T> pass) throws XmlException {
        NameLimiter.check(xml);
        try {
            Feed feed = inPieces ? new Feed(xml) : null;
            StreamReaderImpl reader = feed == null ? AaltoParsers.open(xml) : (StreamReaderImpl) feed.parser;
            try {
                return pass.over(new XmlCursor(reader, maxDepth, feed));
            } finally {
                reader.close();
            }
        } catch (XMLStreamException e) {
            throw notWellFormed(e);
        } catch (RuntimeException e) {
            // Aalto parses text lazily, and wraps the errors that it finds then in an unchecked exception.
            throw notWellFormed(e.getCause() instanceof XMLStreamException cause ? cause : new XMLStreamException(e));
        }
    }

    @Override
    public int next() throws XMLStreamException, XmlException {
        int token = feed == null ? reader.next() : feed.nextToken();
        if (token == XMLStreamConstants.END_DOCUMENT && depth > 0) {
            throw new XMLStreamException("the document ends inside an element");
        }
        switch (token) {
            case XMLStreamConstants.START_ELEMENT -> {
                if (++depth > maxDepth) {
                    throw new XmlException("elements are nested deeper than the limit of " + maxDepth);
                }
                NamespaceRules.checkStartTag(reader.getScanner());
            }
            case XMLStreamConstants.PROCESSING_INSTRUCTION -> NamespaceRules.checkTarget(reader.getScanner());
            case XMLStreamConstants.END_ELEMENT -> depth--;
            case XMLStreamConstants.DTD -> throw new XmlException("a DTD (<!DOCTYPE ...>) is not allowed");
            case XMLStreamConstants.ENTITY_REFERENCE ->
                throw new XmlException("undeclared entity " + Texts.quote(reader.getLocalName()));
            default -> {}
        }
        return token;
    }

    @Override
    public int depth() {
        return depth;
    }

    /** Returns the underlying reader, to inspect the current token. Only {@link #next} may advance it. */
    public XMLStreamReader token() {
        return reader;
    }

    @Override
    public String namespace() {
        return orEmpty(reader.getNamespaceURI());
    }

    @Override
    public String prefix() {
        return orEmpty(reader.getPrefix());
    }

    @Override
    public String localName() {
        return isInstruction() ? reader.getPITarget() : reader.getLocalName();
    }

    @Override
    public List<Attribute> attributes() {
        List<Attribute> attributes = new ArrayList<>(0);
        for (int i = 0; i < reader.getAttributeCount(); i++) {
            attributes.add(new Attribute(
                    orEmpty(reader.getAttributeNamespace(i)),
                    orEmpty(reader.getAttributePrefix(i)),
                    reader.getAttributeLocalName(i),
                    reader.getAttributeValue(i)));
        }
        return attributes;
    }

    @Override
    public List<Declaration> declarations() {
        List<Declaration> declarations = new ArrayList<>(0);
        for (int i = 0, count = reader.getNamespaceCount(); i < count; i++) {
            declarations.add(
                    new Declaration(orEmpty(reader.getNamespacePrefix(i)), orEmpty(reader.getNamespaceURI(i))));
        }
        return declarations;
    }

    @Override
    public String text() {
        return isInstruction() ? orEmpty(reader.getPIData()) : reader.getText();
    }

    private boolean isInstruction() {
        return reader.getEventType() == XMLStreamConstants.PROCESSING_INSTRUCTION;
    }

    /** Turns null into an empty string, since StAX returns either for a missing prefix or namespace. */
    public static String orEmpty(@Nullable String name) {
        return Objects.requireNonNullElse(name, "");
    }

    private static XmlException notWellFormed(XMLStreamException cause) {
        String problem = String.valueOf(cause.getMessage()).lines().findFirst().orElse("");
        Location location = cause.getLocation();
        String line = location == null
                ? ""
                : " at line " + location.getLineNumber() + ", column " + location.getColumnNumber();
        return new XmlException("not well-formed XML" + line + ": " + Texts.printable(Texts.shorten(problem, 200)));
    }

    /** Gives a document to a non-blocking parser, which reports the text that it has whenever a piece ends. */
    private static final class Feed {
        private static final int PIECE_BYTES = 32 << 10;

        final AsyncXMLStreamReader<AsyncByteArrayFeeder> parser;
        private final byte[] xml;
        private int position;

        Feed(byte[] xml) {
            this.xml = xml;
            parser = AaltoParsers.openUnfed(xml);
        }

        int nextToken() throws XMLStreamException {
            int token = parser.next();
            while (token == AsyncXMLStreamReader.EVENT_INCOMPLETE || token == XMLStreamConstants.START_DOCUMENT) {
                if (token == AsyncXMLStreamReader.EVENT_INCOMPLETE) {
                    feedPiece();
                }
                token = parser.next();
            }
            return token;
        }

        private void feedPiece() throws XMLStreamException {
            if (position > xml.length) {
                throw new XMLStreamException("the document ends too early");
            } else if (position == xml.length) {
                parser.getInputFeeder().endOfInput();
                position++;
            } else {
                int length = Math.min(PIECE_BYTES, xml.length - position);
                // Aalto loses a character of an attribute if a piece ends inside it.
                while (position + length < xml.length && (xml[position + length] & 0xC0) == 0x80) {
                    length++;
                }
                parser.getInputFeeder().feedInput(xml, position, length);
                position += length;
            }
        }
    }
}
