package io.tocsin.internal.log;

import io.tocsin.api.Event;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.List;
import javax.xml.namespace.QName;

/** An entry with its source and its position in the log. Every {@link Event} that Tocsin delivers is one. */
public interface LoggedEvent extends Event {
    LogEntry entry();

    @Override
    default QName type() {
        return entry().type();
    }

    @Override
    default Instant eventTime() {
        return entry().eventTime();
    }

    @Override
    default Instant receivedTime() {
        return entry().receivedTime();
    }

    @Override
    default ByteBuffer bytes() {
        return ByteBuffer.wrap(entry().xml()).asReadOnlyBuffer();
    }

    @Override
    default String xml() {
        return new String(entry().xml(), StandardCharsets.UTF_8);
    }

    @Override
    default List<String> values(String path) {
        return ElementValues.at(path, entry().xml());
    }
}
