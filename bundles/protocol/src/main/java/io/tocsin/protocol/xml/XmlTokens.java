package io.tocsin.protocol.xml;

import java.util.List;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;

/** A well-formed document, token by token, for the passes that every event goes through. No text of it is null. */
public interface XmlTokens {
    /** What is done during a pass. It may be dropped halfway and begun again, so it must change nothing outside. */
    @FunctionalInterface
    interface Pass<T> {
        T over(XmlTokens tokens) throws XMLStreamException, XmlException;
    }

    /** An attribute that declares no namespace. */
    record Attribute(String namespace, String prefix, String localName, String value) {}

    /** A namespace declaration; the default namespace has the empty prefix. */
    record Declaration(String prefix, String namespace) {}

    /** Like {@link XmlCursor#read}, and quicker over the plain XML that nearly all events are. */
    static <T> T read(byte[] xml, int maxDepth, Pass<T> pass) throws XmlException {
        try {
            return pass.over(new PlainTokens(xml, maxDepth));
        } catch (XMLStreamException notPlain) {
            return XmlCursor.read(xml, maxDepth, pass::over);
        }
    }

    /** Moves on, and gives one of {@link XMLStreamConstants}. */
    int next() throws XMLStreamException, XmlException;

    /** The number of open elements: 1 at the root's start tag, and 0 at its end tag. */
    int depth();

    /** Of a start tag; empty if it has none. */
    String namespace();

    /** Of a start tag; empty if it has none. */
    String prefix();

    /** Of a start tag, or the target of a processing instruction. */
    String localName();

    /** Of a start tag. */
    List<Attribute> attributes();

    /** Of a start tag. */
    List<Declaration> declarations();

    /** Of characters or a comment, or the data of a processing instruction. */
    String text();
}
