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

/**
 * Remembers how far back the log reaches and how many bytes it takes, as Kafka last reported. Any thread may read these
 * figures.
 */
public final class LogExtent {
    private static final Duration PROBE_TIMEOUT = Duration.ofSeconds(3);

    private final ClusterTopics topics;
    private volatile long[] starts;
    private volatile Optional<Instant> aged = Optional.empty();
    private volatile long bytes;
    private volatile long maxBytes;
    private long[] startsWhenAged;

    public LogExtent(ClusterTopics topics) {
        this.topics = topics;
        starts = new long[topics.layout().partitions()];
        startsWhenAged = starts;
    }

    /**
     * Returns the start of the log. It asks Kafka unless that is unreachable, because a reader that began at an
     * outdated start would report a gap.
     */
    public PartitionOffsets tail() {
        long[] oldest;
        try {
            topics.brokers().checkReachable();
            oldest = fetchStartOffsets();
        } catch (IOException e) {
            oldest = starts;
        }
        return topics.offsetsAt(oldest)
                .at(aged.orElse(ClusterMetadata.created(topics.state())).toEpochMilli(), oldest);
    }

    /**
     * Asks for the first offset of each partition. This is the cheapest request that every leader has to answer, so it
     * also serves to detect an outage.
     */
    public long[] fetchStartOffsets() throws IOException {
        starts =
                topics
                        .brokers()
                        .listOffsets(topics.layout().allEvents(), any -> OffsetSpec.earliest(), PROBE_TIMEOUT)
                        .stream()
                        .mapToLong(ListOffsetsResultInfo::offset)
                        .toArray();
        return starts;
    }

    /** Refreshes the size and the age of the log. Only one thread at a time may call it. */
    public void measure() throws IOException {
        long[] now = fetchStartOffsets();
        long retentionBytes = Long.parseLong(ClusterMetadata.setting(
                topics.brokers().admin(), topics.layout().name(), "retention.bytes"));
        maxBytes = Math.max(0, retentionBytes) * now.length;
        if (!Arrays.equals(now, startsWhenAged)) {
            updateAgedTime(now, retentionBytes < 0);
            startsWhenAged = now;
        }
        try {
            bytes = fetchBytes();
        } catch (IOException e) {
            // Hosted Kafka services refuse this request, and so do brokers whose user may not describe the cluster.
            if (!(e.getCause() instanceof ApiException)) {
                throw e;
            }
        }
    }

    /** Kafka does not say when the last removed event was written, but it was before the oldest one that is left. */
    private void updateAgedTime(long[] now, boolean byAgeAlone) throws IOException {
        long age = Long.parseLong(ClusterMetadata.setting(
                topics.brokers().admin(), topics.layout().name(), "retention.ms"));
        long[] oldest = topics.brokers().listOffsets(topics.layout().allEvents(), OffsetSpec.forTimestamp(0)).stream()
                .mapToLong(found -> found.offset() < 0 ? topics.clock().millis() : found.timestamp())
                .toArray();
        long latest = IntStream.range(0, now.length)
                .filter(partition -> now[partition] > startsWhenAged[partition])
                .mapToLong(partition -> oldest[partition])
                .max()
                .orElse(0);
        Instant bound = Instant.ofEpochMilli(
                byAgeAlone && age > 0 ? Math.min(latest, topics.clock().millis() - age) : latest);
        Instant before = aged.orElse(ClusterMetadata.created(topics.state()));
        aged = Optional.of(bound.isAfter(before) ? bound : before);
        topics.clockSkew().forgetBefore(oldest);
    }

    /** Returns the size of one replica of the topic of events. */
    private long fetchBytes() throws IOException {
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

    /** Counts the offsets that are kept before the head. They are the events, and one marker for each transaction. */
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
