package io.tocsin.kafka.read;

import io.tocsin.kafka.client.KafkaFutures;
import io.tocsin.kafka.topics.ClusterMetadata;
import io.tocsin.kafka.topics.ClusterTopics;
import io.tocsin.kafka.topics.PartitionOffsets;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.ListOffsetsResult.ListOffsetsResultInfo;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.ApiException;

/** How far back the log reaches and how much room it takes, as Kafka last said. Any thread may ask. */
public final class LogExtent {
    private static final Duration BRIEFLY = Duration.ofSeconds(3);

    private final ClusterTopics topics;
    private volatile long[] starts;
    private volatile Optional<Instant> aged = Optional.empty();
    private volatile long bytes;
    private volatile long maxBytes;
    private long[] dated;

    public LogExtent(ClusterTopics topics) {
        this.topics = topics;
        starts = new long[topics.layout().partitions()];
        dated = starts;
    }

    /** Asks Kafka, unless it is away: with an old answer, a reader from here would report a gap. */
    public PartitionOffsets tail() {
        long[] oldest;
        try {
            topics.brokers().checkReachable();
            oldest = askStarts();
        } catch (IOException e) {
            oldest = starts;
        }
        return topics.place(oldest)
                .at(aged.orElse(ClusterMetadata.created(topics.state())).toEpochMilli(), oldest);
    }

    /** The cheapest question that every partition's leader has to answer. */
    public long[] askStarts() throws IOException {
        starts = topics.brokers().look(topics.layout().allEvents(), any -> OffsetSpec.earliest(), BRIEFLY).stream()
                .mapToLong(ListOffsetsResultInfo::offset)
                .toArray();
        return starts;
    }

    /** Renews the other figures. For one thread at a time. */
    public void measure() throws IOException {
        long[] now = askStarts();
        long room = Long.parseLong(ClusterMetadata.setting(
                topics.brokers().admin(), topics.layout().name(), "retention.bytes"));
        maxBytes = Math.max(0, room) * now.length;
        if (!Arrays.equals(now, dated)) {
            date(now, room < 0);
            dated = now;
        }
        try {
            bytes = askBytes();
        } catch (IOException e) {
            // Hosted Kafkas, and users who may not describe the cluster, are not told.
            if (!(e.getCause() instanceof ApiException)) {
                throw e;
            }
        }
    }

    /** Kafka does not say when the last removed event was written, but it was before the oldest one that is left. */
    private void date(long[] now, boolean byAgeAlone) throws IOException {
        long age = Long.parseLong(ClusterMetadata.setting(
                topics.brokers().admin(), topics.layout().name(), "retention.ms"));
        long[] oldest = topics.brokers().look(topics.layout().allEvents(), OffsetSpec.forTimestamp(0)).stream()
                .mapToLong(found -> found.offset() < 0 ? topics.clock().millis() : found.timestamp())
                .toArray();
        long latest = IntStream.range(0, now.length)
                .filter(partition -> now[partition] > dated[partition])
                .mapToLong(partition -> oldest[partition])
                .max()
                .orElse(0);
        Instant bound = Instant.ofEpochMilli(
                byAgeAlone && age > 0 ? Math.min(latest, topics.clock().millis() - age) : latest);
        Instant before = aged.orElse(ClusterMetadata.created(topics.state()));
        aged = Optional.of(bound.isAfter(before) ? bound : before);
        topics.leads().forgetBefore(oldest);
    }

    /** Of one replica. */
    private long askBytes() throws IOException {
        var admin = topics.brokers().admin();
        List<Integer> ids = KafkaFutures.await(admin.describeCluster().nodes()).stream()
                .map(node -> node.id())
                .toList();
        Map<TopicPartition, Long> sizes = new HashMap<>();
        KafkaFutures.await(admin.describeLogDirs(ids).allDescriptions()).values().stream()
                .flatMap(directories -> directories.values().stream())
                .forEach(directory -> directory
                        .replicaInfos()
                        .forEach((each, replica) -> sizes.merge(each, replica.size(), Math::max)));
        return topics.layout().allEvents().stream()
                .mapToLong(each -> sizes.getOrDefault(each, 0L))
                .sum();
    }

    /** The offsets that are kept before a place: the events, and a marker for each transaction. */
    public long records(PartitionOffsets head) {
        long[] from = starts;
        return IntStream.range(0, from.length)
                .mapToLong(partition -> Math.max(0, head.offsets()[partition] - from[partition]))
                .sum();
    }

    public Optional<Instant> aged() {
        return aged;
    }

    public long bytes() {
        return bytes;
    }

    public long maxBytes() {
        return maxBytes;
    }
}
