package io.tocsin.protocol.xml;

import java.util.List;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;

/**
 * Reads a well-formed document token by token, for the passes that every event goes through. No method returns null.
 */
public interface XmlTokens {
    /** A function that reads a document. It may be abandoned halfway and run again, so it must have no side effects. */
    @FunctionalInterface
    interface Pass<T> {
        T over(XmlTokens tokens) throws XMLStreamException, XmlException;
    }

    /** An attribute other than a namespace declaration. */
    record Attribute(String namespace, String prefix, String localName, String value) {}

    /** A namespace declaration; the default namespace has the empty prefix. */
    record Declaration(String prefix, String namespace) {}

    /** Works like {@link XmlCursor#read}, but is faster for plain XML, which nearly all events are. */
    static <T> T read(byte[] xml, int maxDepth, Pass<T> pass) throws XmlException {
        try {
            return pass.over(new PlainTokens(xml, maxDepth));
        } catch (XMLStreamException notPlain) {
            return XmlCursor.read(xml, maxDepth, pass::over);
        }
    }

    /** Advances to the next token, and returns its type as one of the {@link XMLStreamConstants}. */
    int next() throws XMLStreamException, XmlException;

    /** Returns the number of open elements, which is 1 at the root's start tag and 0 at its end tag. */
    int depth();

    /** Returns the namespace of the current start tag, which is empty if it has none. */
    String namespace();

    /** Returns the prefix of the current start tag, which is empty if it has none. */
    String prefix();

    /** Returns the local name of the current start tag, or the target of the current processing instruction. */
    String localName();

    /** Returns the attributes of the current start tag. */
    List<Attribute> attributes();

    /** Returns the namespace declarations of the current start tag. */
    List<Declaration> declarations();

    /** Returns the current text or comment, or the data of the current processing instruction. */
    String text();
}
