package io.tocsin.kafka.topics;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Utils;

/**
 * Says in which topic and partition a cluster keeps what. A source's events and its checkpoints are in partitions of
 * the same number.
 *
 * @param name the topic of the events, with which the other names start
 */
public record TopicLayout(String name, int partitions) {
    /** Returns the name of the topic of checkpoints. */
    public static String checkpointsOf(String name) {
        return name + ".checkpoints";
    }

    /** Returns the only partition of the shared state. */
    public static TopicPartition stateOf(String name) {
        return new TopicPartition(name + ".state", 0);
    }

    /** The names of all three topics of a cluster. */
    static List<String> topicsOf(String name) {
        return List.of(name, checkpointsOf(name), stateOf(name).topic());
    }

    /** Returns the partition that Kafka's default partitioner chooses for a record whose key is the source. */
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
