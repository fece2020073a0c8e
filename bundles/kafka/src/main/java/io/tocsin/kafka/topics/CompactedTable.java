package io.tocsin.kafka.topics;

import io.tocsin.kafka.client.KafkaClientFactory;
import io.tocsin.runtime.Deadlines;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/** A copy in memory of one compacted partition of {@link TableKey}s. Any thread may call any method. */
public final class CompactedTable implements AutoCloseable {
    private static final Duration POLL = Duration.ofMillis(10);

    private final BrokerConnection brokers;
    private final TopicPartition partition;
    private final Consumer<byte[], byte[]> consumer;
    private final Map<String, Map<String, String>> tables = new ConcurrentHashMap<>();
    private volatile long reached;
    private boolean closed;

    public CompactedTable(BrokerConnection brokers, TopicPartition partition) {
        this.brokers = brokers;
        this.partition = partition;
        consumer =
                brokers.clients().consumer("tables", Map.of("auto.offset.reset", "earliest", "fetch.max.wait.ms", 10));
        consumer.assign(List.of(partition));
    }

    /** Reads all that was written before this call, waiting for the outcome of open transactions. */
    public void catchUp() throws IOException {
        long end = brokers.offsets(List.of(partition), OffsetSpec.latest())[0];
        if (reached < end) {
            readUntil(end);
        }
    }

    private synchronized void readUntil(long end) throws IOException {
        long deadline = Deadlines.after(KafkaClientFactory.PATIENCE);
        try {
            while (reached < end) {
                if (closed || Deadlines.isPast(deadline)) {
                    throw new IOException("topic " + partition.topic() + " cannot be read to its end");
                }
                ConsumerRecords<byte[], byte[]> records = consumer.poll(POLL);
                records.forEach(record -> TableKey.read(record, tables));
                reached = consumer.position(partition);
                deadline = records.isEmpty() ? deadline : Deadlines.after(KafkaClientFactory.PATIENCE);
            }
        } catch (KafkaException e) {
            throw brokers.explain(e);
        }
    }

    /** As far as it has been read. The view changes as reading goes on. */
    public Map<String, String> table(String name) {
        return Collections.unmodifiableMap(tables.getOrDefault(name, Map.of()));
    }

    /** Every table, as far as it has been read. */
    public Map<String, Map<String, String>> all() {
        return Collections.unmodifiableMap(tables);
    }

    @Override
    public synchronized void close() {
        closed = true;
        consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
}
