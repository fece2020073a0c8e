package io.tocsin.protocol.xml;

import com.fasterxml.aalto.AsyncByteArrayFeeder;
import com.fasterxml.aalto.AsyncXMLStreamReader;
import com.fasterxml.aalto.stax.InputFactoryImpl;
import com.fasterxml.aalto.stax.StreamReaderImpl;
import java.util.concurrent.atomic.AtomicLong;
import javax.xml.stream.XMLStreamException;
import org.codehaus.stax2.io.Stax2ByteArraySource;

/**
 * Opens Aalto parsers. An Aalto factory caches every name that its parsers have seen. That makes them fast, but would
 * let a device fill the heap by sending ever new names, so the factory is replaced after a fixed amount of input.
 */
final class AaltoParsers {
    static final int BYTES_PER_FACTORY = 2 << 20;

    private static volatile AaltoParsers current = new AaltoParsers();

    private final InputFactoryImpl factory = new InputFactoryImpl();
    private final AtomicLong bytes = new AtomicLong();

    private AaltoParsers() {}

    static StreamReaderImpl open(byte[] xml) throws XMLStreamException {
        return (StreamReaderImpl) factoryFor(xml).createXMLStreamReader(new Stax2ByteArraySource(xml, 0, xml.length));
    }

    /** Opens a parser that has no input yet, and that the caller feeds with the document piece by piece. */
    static AsyncXMLStreamReader<AsyncByteArrayFeeder> openUnfed(byte[] xml) {
        return factoryFor(xml).createAsyncForByteArray();
    }

    private static InputFactoryImpl factoryFor(byte[] xml) {
        AaltoParsers parsers = current;
        if (parsers.bytes.addAndGet(xml.length) > BYTES_PER_FACTORY) {
            current = new AaltoParsers();
        }
        return parsers.factory;
    }
}
