package io.tocsin.kafka.topics;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Utils;

/**
 * Where a cluster keeps what. A source's events and its checkpoints are in the partitions of the same number.
 *
 * @param name the topic of the events, with which the other names start
 */
public record TopicLayout(String name, int partitions) {
    /** The topic of checkpoints. */
    public static String checkpointsOf(String name) {
        return name + ".checkpoints";
    }

    /** The one partition of the shared state. */
    public static TopicPartition stateOf(String name) {
        return new TopicPartition(name + ".state", 0);
    }

    /** The names of all three topics of a cluster. */
    static List<String> topicsOf(String name) {
        return List.of(name, checkpointsOf(name), stateOf(name).topic());
    }

    /** As Kafka's own partitioner chooses for the source as a key. */
    public int partitionOf(String source) {
        return Utils.toPositive(Utils.murmur2(source.getBytes(UTF_8))) % partitions;
    }

    public TopicPartition events(int partition) {
        return new TopicPartition(name, partition);
    }

    public List<TopicPartition> allEvents() {
        return IntStream.range(0, partitions).mapToObj(this::events).toList();
    }

    public TopicPartition checkpoints(int partition) {
        return new TopicPartition(checkpointsOf(name), partition);
    }
}
