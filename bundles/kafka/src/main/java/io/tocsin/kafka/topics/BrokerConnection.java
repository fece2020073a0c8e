package io.tocsin.kafka.topics;

import io.tocsin.kafka.client.KafkaClientFactory;
import io.tocsin.kafka.client.KafkaFutures;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.ListOffsetsResult;
import org.apache.kafka.clients.admin.ListOffsetsResult.ListOffsetsResultInfo;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;

/**
 * Holds a node's admin client, and remembers whether Kafka answered the last time it was checked. Any thread may call
 * any method.
 */
public final class BrokerConnection implements AutoCloseable {
    private final KafkaClientFactory clients;
    private final Admin admin;
    private volatile Optional<String> outage = Optional.empty();

    public BrokerConnection(KafkaClientFactory clients) {
        this.clients = clients;
        admin = clients.admin();
    }

    public KafkaClientFactory clients() {
        return clients;
    }

    public Admin admin() {
        return admin;
    }

    /** Returns why the last check of Kafka failed, or nothing if it succeeded. */
    public Optional<String> outage() {
        return outage;
    }

    public void setOutage(Optional<String> found) {
        outage = found;
    }

    /** Throws at once if Kafka is known to be unreachable, which saves the caller a timeout. */
    public void checkReachable() throws IOException {
        Optional<String> known = outage;
        if (known.isPresent()) {
            throw new IOException(known.get());
        }
    }

    /**
     * Looks up an offset in each partition, and returns the results in the same order. Records of open transactions
     * count.
     */
    public List<ListOffsetsResultInfo> listOffsets(List<TopicPartition> partitions, OffsetSpec spec)
            throws IOException {
        return listOffsets(partitions, partition -> spec, KafkaClientFactory.TIMEOUT);
    }

    public List<ListOffsetsResultInfo> listOffsets(
            List<TopicPartition> partitions, Function<TopicPartition, OffsetSpec> spec, Duration timeout)
            throws IOException {
        Map<TopicPartition, ListOffsetsResultInfo> found = KafkaFutures.await(admin.listOffsets(
                        partitions.stream().collect(Collectors.toMap(Function.identity(), spec)),
                        new ListOffsetsOptions().timeoutMs((int) timeout.toMillis()))
                .all());
        return partitions.stream().map(found::get).toList();
    }

    public long[] offsets(List<TopicPartition> partitions, OffsetSpec spec) throws IOException {
        return listOffsets(partitions, spec).stream()
                .mapToLong(ListOffsetsResultInfo::offset)
                .toArray();
    }

    /** Whether any of the partitions has a transaction that is neither committed nor aborted. */
    public boolean hasOpenTransaction(List<TopicPartition> partitions) throws IOException {
        long[] ends = offsets(partitions, OffsetSpec.latest());
        ListOffsetsResult stable = admin.listOffsets(
                partitions.stream().collect(Collectors.toMap(Function.identity(), any -> OffsetSpec.latest())),
                new ListOffsetsOptions(IsolationLevel.READ_COMMITTED));
        for (int index = 0; index < ends.length; index++) {
            if (KafkaFutures.await(stable.partitionResult(partitions.get(index)))
                            .offset()
                    < ends[index]) {
                return true;
            }
        }
        return false;
    }

    /** Wraps a failure in an exception whose message comes from {@link KafkaClientFactory#describe}. */
    public IOException toIoException(Exception failure) {
        return new IOException(clients.describe(failure), failure);
    }

    @Override
    public void close() {
        admin.close(Duration.ZERO);
    }
}
