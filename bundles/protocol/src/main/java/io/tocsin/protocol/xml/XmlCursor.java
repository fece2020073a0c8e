package io.tocsin.protocol.xml;

import com.fasterxml.aalto.stax.StreamReaderImpl;
import io.tocsin.internal.text.Texts;
import java.util.Objects;
import javax.xml.stream.Location;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/** One streaming pass over a document, which refuses DTDs, deep nesting and a glut of names. */
public final class XmlCursor {
    /** The nesting allowed where no configuration says otherwise. */
    public static final int DEFAULT_MAX_DEPTH = 256;

    /** What is done during a pass. */
    @FunctionalInterface
    public interface Pass<T> {
        T over(XmlCursor cursor) throws XMLStreamException, XmlException;
    }

    private final StreamReaderImpl reader;
    private final int maxDepth;
    private int depth;

    private XmlCursor(StreamReaderImpl reader, int maxDepth) {
        this.reader = reader;
        this.maxDepth = maxDepth;
    }

    /** Runs a pass over UTF-8, starting before the root element. */
    public static <T> T read(byte[] xml, int maxDepth, Pass<T> pass) throws XmlException {
        NameCount.check(xml);
        try {
            StreamReaderImpl reader = Parsers.open(xml);
            try {
                return pass.over(new XmlCursor(reader, maxDepth));
            } finally {
                reader.close();
            }
        } catch (XMLStreamException e) {
            throw notWellFormed(e);
        } catch (RuntimeException e) {
            // Aalto parses text lazily, and then wraps what it finds wrong.
            throw notWellFormed(e.getCause() instanceof XMLStreamException cause ? cause : new XMLStreamException(e));
        }
    }

    /** Moves on, and gives one of {@link XMLStreamConstants}. */
    public int next() throws XMLStreamException, XmlException {
        int token = reader.next();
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

    /** The number of open elements: 1 at the root's start tag, and 0 at its end tag. */
    public int depth() {
        return depth;
    }

    /** For looking at the current token; not for moving. */
    public XMLStreamReader token() {
        return reader;
    }

    /** The current element's namespace; empty if it has none. */
    public String namespace() {
        return orEmpty(reader.getNamespaceURI());
    }

    /** StAX gives either null or an empty string for a missing prefix or namespace. */
    public static String orEmpty(@Nullable String name) {
        return Objects.requireNonNullElse(name, "");
    }

    private static XmlException notWellFormed(XMLStreamException cause) {
        String what = String.valueOf(cause.getMessage()).lines().findFirst().orElse("");
        Location where = cause.getLocation();
        String line = where == null ? "" : " at line " + where.getLineNumber() + ", column " + where.getColumnNumber();
        return new XmlException("not well-formed XML" + line + ": " + Texts.printable(Texts.shorten(what, 200)));
    }
}
