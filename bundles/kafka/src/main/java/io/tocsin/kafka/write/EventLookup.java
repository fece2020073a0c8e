package io.tocsin.kafka.write;

import io.tocsin.kafka.client.KafkaClientFactory;
import io.tocsin.kafka.topics.BrokerConnection;
import io.tocsin.kafka.topics.EventPointer;
import io.tocsin.kafka.topics.EventRecords;
import io.tocsin.kafka.topics.KafkaEvent;
import io.tocsin.runtime.Deadlines;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;

/** Reads single places in one partition of events, to check that Kafka still has what was committed. Not thread-safe. */
final class EventLookup implements AutoCloseable {
    private static final Duration POLL_TIMEOUT = Duration.ofMillis(100);

    /**
     * The result of one fetch.
     *
     * @param end the offset up to which it has every committed event
     */
    record Fetched(List<KafkaEvent> events, long end) {}

    private final BrokerConnection brokers;
    private final TopicPartition partition;
    private final Consumer<byte[], byte[]> consumer;
    private long cachedFrom;
    private Fetched cached = new Fetched(List.of(), 0);

    EventLookup(BrokerConnection brokers, TopicPartition partition) {
        this.brokers = brokers;
        this.partition = partition;
        consumer = brokers.clients()
                .consumer("lookup", Map.of("max.partition.fetch.bytes", 32 << 10, "fetch.max.wait.ms", 1));
        consumer.assign(List.of(partition));
    }

    /** Like {@link #isLost}, but it may answer from the last fetch. Use it for many lookups in a row. */
    boolean isLostCached(EventPointer event, long partitionEnd) throws IOException {
        boolean isCached = event.offset() >= cachedFrom && event.offset() < cached.end();
        return isCached ? lacks(cached, event) : isLost(event, partitionEnd);
    }

    /** Whether a committed event is gone, or another record has its offset. An event that retention took is not lost. */
    boolean isLost(EventPointer event, long partitionEnd) throws IOException {
        if (event.offset() >= partitionEnd) {
            return true;
        }
        try {
            cached = fetch(event.offset());
            cachedFrom = event.offset();
            return lacks(cached, event);
        } catch (OffsetOutOfRangeException e) {
            return event.offset() >= brokers.offsets(List.of(partition), OffsetSpec.earliest())[0];
        }
    }

    private static boolean lacks(Fetched fetched, EventPointer wanted) {
        return fetched.events().stream()
                .noneMatch(event -> event.offset() == wanted.offset() && event.written() == wanted.timestamp());
    }

    /** Fetches from an offset that is before the end of the partition. */
    Fetched fetch(long offset) throws IOException {
        consumer.seek(partition, offset);
        long deadline = Deadlines.after(KafkaClientFactory.TIMEOUT);
        while (!Deadlines.isPast(deadline)) {
            List<ConsumerRecord<byte[], byte[]>> records =
                    consumer.poll(POLL_TIMEOUT).records(partition);
            long position = consumer.position(partition);
            if (position > offset) {
                return new Fetched(
                        records.stream()
                                .flatMap(record -> EventRecords.read(record).stream())
                                .toList(),
                        position);
            }
        }
        throw new IOException("partition " + partition + " cannot be read at offset " + offset
                + "; if this lasts, look for a hanging transaction with kafka-transactions.sh");
    }

    @Override
    public void close() {
        consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
}
