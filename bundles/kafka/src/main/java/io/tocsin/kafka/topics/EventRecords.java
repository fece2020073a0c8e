package io.tocsin.kafka.topics;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tocsin.internal.log.LogEntry;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import javax.xml.namespace.QName;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;

/** Encodes and decodes an event as a Kafka record, in format 1 as docs/cluster.md describes it. */
public final class EventRecords {
    private static final String HEADER = "tocsin";
    private static final int TELEMETRY = 1;
    private static final int FIXED_BYTES = 1 + 2 * (Long.BYTES + Integer.BYTES) + 3 * Integer.BYTES;

    private EventRecords() {}

    /** Encodes an event. {@code written} becomes the record's timestamp, by which Kafka applies retention. */
    public static ProducerRecord<byte[], byte[]> write(
            TopicPartition to, String source, LogEntry entry, Instant written) {
        byte[] namespace = entry.type().getNamespaceURI().getBytes(UTF_8);
        byte[] name = entry.type().getLocalPart().getBytes(UTF_8);
        byte[] feed = entry.feed().getBytes(UTF_8);
        ByteBuffer header = ByteBuffer.allocate(FIXED_BYTES + namespace.length + name.length + feed.length);
        header.put((byte) (entry.telemetry() ? TELEMETRY : 0));
        for (Instant time : List.of(entry.eventTime(), entry.receivedTime())) {
            header.putLong(time.getEpochSecond()).putInt(time.getNano());
        }
        header.putInt(namespace.length).put(namespace);
        header.putInt(name.length).put(name);
        header.putInt(feed.length).put(feed);
        ProducerRecord<byte[], byte[]> record = new ProducerRecord<>(
                to.topic(), to.partition(), written.toEpochMilli(), source.getBytes(UTF_8), entry.xml());
        record.headers().add(HEADER, header.array());
        return record;
    }

    /** Decodes an event. The result is empty if something other than a node wrote the record. */
    public static Optional<KafkaEvent> read(ConsumerRecord<byte[], byte[]> record) {
        Header found = record.headers().lastHeader(HEADER);
        if (found == null || found.value() == null || record.key() == null || record.value() == null) {
            return Optional.empty();
        }
        try {
            ByteBuffer header = ByteBuffer.wrap(found.value());
            boolean telemetry = (header.get() & TELEMETRY) != 0;
            Instant eventTime = Instant.ofEpochSecond(header.getLong(), header.getInt());
            Instant receivedTime = Instant.ofEpochSecond(header.getLong(), header.getInt());
            QName type = new QName(text(header), text(header));
            LogEntry entry = new LogEntry(record.value(), type, eventTime, receivedTime, text(header), telemetry);
            return Optional.of(
                    new KafkaEvent(record.offset(), record.timestamp(), new String(record.key(), UTF_8), entry));
        } catch (BufferUnderflowException | IndexOutOfBoundsException | DateTimeException | ArithmeticException e) {
            return Optional.empty();
        }
    }

    private static String text(ByteBuffer header) {
        int length = header.getInt();
        String text = new String(header.array(), header.arrayOffset() + header.position(), length, UTF_8);
        header.position(header.position() + length);
        return text;
    }
}
