package io.tocsin.kafka.topics;

import io.tocsin.internal.text.Texts;
import io.tocsin.kafka.client.KafkaFutures;
import io.tocsin.kafka.client.TopicSpec;
import java.io.IOException;
import java.time.Clock;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.config.ConfigResource;

/**
 * What was fixed when a cluster's topics were first used.
 *
 * @param topicId Kafka's id of the topic of events, which tells it from a later one of the same name
 */
public record ClusterMetadata(TopicLayout layout, String topicId) {
    private static final String TABLE = "cluster";
    private static final String FORMAT = "1";
    private static final String CLEANUP = "cleanup.policy";

    /** Small segments, since a new owner reads a whole partition and Kafka compacts only closed ones. */
    private static final Map<String, String> COMPACTED =
            Map.of(CLEANUP, "compact", "segment.bytes", String.valueOf(8 << 20), "min.cleanable.dirty.ratio", "0.1");

    /** Creates the topic of the shared state, which {@link #establish} needs. */
    public static void prepare(Admin admin, TopicSpec events) throws IOException {
        ensure(
                admin,
                new TopicSpec(TopicLayout.stateOf(events.name()).topic(), 1, events.replicas(), COMPACTED),
                "compact");
    }

    /** Creates the other topics if they are missing, and refuses ones that this release cannot safely use. */
    public static ClusterMetadata establish(Admin admin, KafkaStateStore state, TopicSpec events, Clock clock)
            throws IOException {
        Map<String, String> stored = state.all(TABLE);
        String name = events.name();
        if (!stored.getOrDefault("format", FORMAT).equals(FORMAT)) {
            throw new IOException("topic " + name + " has format " + Texts.quote(stored.getOrDefault("format", ""))
                    + ", and this release knows only " + FORMAT);
        }
        Map<String, String> configuration = new HashMap<>(Map.of(CLEANUP, "delete"));
        configuration.putAll(events.configuration());
        TopicDescription found =
                ensure(admin, new TopicSpec(name, events.partitions(), events.replicas(), configuration), "delete");
        String id = found.topicId().toString();
        if (!stored.getOrDefault("topic-id", id).equals(id)) {
            throw new IOException(
                    "topic " + name + " is not the one that the cluster began with; to begin anew, delete "
                            + TopicLayout.stateOf(name).topic() + " and " + TopicLayout.checkpointsOf(name) + " too");
        }
        // Partitions that are added later stay unused: moving a source would break its order.
        int partitions = Integer.parseInt(stored.getOrDefault(
                "partitions", String.valueOf(found.partitions().size())));
        TopicSpec checkpoints =
                new TopicSpec(TopicLayout.checkpointsOf(name), partitions, events.replicas(), COMPACTED);
        if (ensure(admin, checkpoints, "compact").partitions().size() < partitions) {
            throw new IOException(
                    "topic " + checkpoints.name() + " needs " + partitions + " partitions, as " + name + " has");
        }
        Map<String, String> missing = new HashMap<>(Map.of(
                "format",
                FORMAT,
                "topic-id",
                id,
                "partitions",
                String.valueOf(partitions),
                "created",
                clock.instant().toString()));
        missing.keySet().removeAll(stored.keySet());
        state.change(TABLE, missing, List.of());
        state.catchUp();
        return new ClusterMetadata(new TopicLayout(name, partitions), id);
    }

    private static TopicDescription ensure(Admin admin, TopicSpec topic, String cleanup) throws IOException {
        TopicDescription found = topic.ensure(admin);
        String actual = setting(admin, topic.name(), CLEANUP);
        if (!actual.equals(cleanup)) {
            throw new IOException(
                    "topic " + topic.name() + " has " + CLEANUP + " " + Texts.quote(actual) + ", and needs " + cleanup);
        }
        return found;
    }

    /** A setting of a topic, as it is now. */
    public static String setting(Admin admin, String topic, String key) throws IOException {
        ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
        return KafkaFutures.await(admin.describeConfigs(List.of(resource)).all()).values().stream()
                .flatMap(configuration -> Stream.ofNullable(configuration.get(key)))
                .map(ConfigEntry::value)
                .findFirst()
                .orElse("");
    }

    /** Since when the log reaches back, unless retention has been at it. Never blocks. */
    public static Instant created(KafkaStateStore state) {
        return Instant.parse(state.known(TABLE).getOrDefault("created", Instant.EPOCH.toString()));
    }

    /** Notes that the log now holds a history that is older than itself. */
    public static void backdate(KafkaStateStore state, Instant since) throws IOException {
        if (since.isBefore(created(state))) {
            state.put(TABLE, "created", since.toString());
            state.catchUp();
        }
    }

    /** False if the topic of events has been deleted since. */
    public boolean holds(Admin admin) throws IOException {
        return TopicSpec.find(admin, layout.name())
                .filter(found -> found.topicId().toString().equals(topicId))
                .isPresent();
    }

    /** A few characters that mark this log's positions. */
    public String mark() {
        return Integer.toUnsignedString(topicId.hashCode(), Character.MAX_RADIX);
    }
}
