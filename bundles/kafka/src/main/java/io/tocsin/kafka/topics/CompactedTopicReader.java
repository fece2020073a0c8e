package io.tocsin.kafka.topics;

import io.tocsin.kafka.client.KafkaClientFactory;
import io.tocsin.runtime.Deadlines;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/**
 * Reads one partition of a compacted topic from its start, and passes each committed record that has a {@link TableKey}
 * to a handler. Any thread may call any method.
 */
final class CompactedTopicReader implements AutoCloseable {
    private static final Duration POLL_TIMEOUT = Duration.ofMillis(10);

    private final BrokerConnection brokers;
    private final TopicPartition partition;
    private final BiConsumer<TableKey, ConsumerRecord<byte[], byte[]>> handler;
    private final Consumer<byte[], byte[]> consumer;
    private volatile long reached;
    private volatile boolean truncated;
    private boolean closed;

    CompactedTopicReader(
            BrokerConnection brokers,
            TopicPartition partition,
            BiConsumer<TableKey, ConsumerRecord<byte[], byte[]>> handler) {
        this.brokers = brokers;
        this.partition = partition;
        this.handler = handler;
        consumer = brokers.clients().consumer("tables", Map.of("fetch.max.wait.ms", 10));
        consumer.assign(List.of(partition));
        consumer.seekToBeginning(List.of(partition));
    }

    static void readOnce(
            BrokerConnection brokers,
            TopicPartition partition,
            BiConsumer<TableKey, ConsumerRecord<byte[], byte[]>> handler)
            throws IOException {
        try (CompactedTopicReader reader = new CompactedTopicReader(brokers, partition, handler)) {
            reader.catchUp();
        }
    }

    /** Reads all that was written before this call, waiting for the outcome of open transactions. */
    void catchUp() throws IOException {
        long readBefore = reached;
        long end = brokers.offsets(List.of(partition), OffsetSpec.latest())[0];
        truncated = truncated || end < readBefore;
        if (truncated) {
            throw new IOException("Kafka has lost records of topic " + partition.topic());
        }
        if (reached < end) {
            readUntil(end);
        }
    }

    /** Whether Kafka has lost records that were read here. Such a reader cannot be used any more. */
    boolean isTruncated() {
        return truncated;
    }

    /** It gives up only when it stops advancing. A long run of transaction markers yields no record, but is progress. */
    private synchronized void readUntil(long end) throws IOException {
        long deadline = Deadlines.after(KafkaClientFactory.TIMEOUT);
        try {
            while (reached < end) {
                if (closed || Deadlines.isPast(deadline)) {
                    throw new IOException("topic " + partition.topic() + " cannot be read to its end");
                }
                ConsumerRecords<byte[], byte[]> records = consumer.poll(POLL_TIMEOUT);
                records.forEach(record -> TableKey.read(record).ifPresent(key -> handler.accept(key, record)));
                long position = consumer.position(partition);
                deadline = position == reached ? deadline : Deadlines.after(KafkaClientFactory.TIMEOUT);
                reached = position;
            }
        } catch (OffsetOutOfRangeException e) {
            truncated = true;
            throw brokers.toIoException(e);
        } catch (KafkaException e) {
            throw brokers.toIoException(e);
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
}
