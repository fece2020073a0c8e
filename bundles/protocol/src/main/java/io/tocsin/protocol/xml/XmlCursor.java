package io.tocsin.protocol.xml;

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

/** One streaming pass over a document, which refuses DTDs, deep nesting and a glut of names. */
public final class XmlCursor implements XmlTokens {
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
        NameLimiter.check(xml);
        try {
            StreamReaderImpl reader = AaltoParsers.open(xml);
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

    @Override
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

    @Override
    public int depth() {
        return depth;
    }

    /** For looking at the current token; not for moving. */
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
