package io.tocsin.protocol.xml;

import com.fasterxml.aalto.stax.InputFactoryImpl;
import com.fasterxml.aalto.stax.StreamReaderImpl;
import java.util.concurrent.atomic.AtomicLong;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import org.codehaus.stax2.io.Stax2ByteArraySource;

/**
 * Aalto's parsers. A factory remembers every name that its parsers have met, which makes them fast, and would let a
 * device fill the heap with ever new ones. So a factory is retired when it has seen a fixed amount of text.
 */
final class AaltoParsers {
    static final int BYTES_PER_FACTORY = 2 << 20;

    private static volatile AaltoParsers current = new AaltoParsers();

    private final XMLInputFactory factory = new InputFactoryImpl();
    private final AtomicLong bytes = new AtomicLong();

    private AaltoParsers() {}

    static StreamReaderImpl open(byte[] xml) throws XMLStreamException {
        AaltoParsers parsers = current;
        if (parsers.bytes.addAndGet(xml.length) > BYTES_PER_FACTORY) {
            current = new AaltoParsers();
        }
        return (StreamReaderImpl) parsers.factory.createXMLStreamReader(new Stax2ByteArraySource(xml, 0, xml.length));
    }
}
