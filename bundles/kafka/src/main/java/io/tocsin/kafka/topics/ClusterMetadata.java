package io.tocsin.kafka.topics;

import io.tocsin.internal.text.Texts;
import io.tocsin.kafka.client.KafkaFutures;
import io.tocsin.kafka.client.TopicSpec;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;

/**
 * The facts that were fixed when a cluster's topics were first used. Opening them creates the topics that are missing,
 * and notices topics that were deleted in the meantime.
 *
 * @param topicIds Kafka's id of each of the three topics, which tells it from a later topic of the same name
 */
public record ClusterMetadata(TopicLayout layout, Map<String, String> topicIds) {
    private static final String TABLE = "cluster";
    private static final String FORMAT = "1";
    private static final String CHECKPOINTS_ID = "checkpoints-id";
    private static final String LOST_CHECKPOINTS = "lost-checkpoints";
    private static final String CLEANUP = "cleanup.policy";

    /** The segments are small, because a new owner reads a whole partition and Kafka compacts only closed segments. */
    private static final Map<String, String> COMPACTED =
            Map.of(CLEANUP, "compact", "segment.bytes", String.valueOf(8 << 20), "min.cleanable.dirty.ratio", "0.1");

    /**
     * Each transaction leaves a marker among the checkpoints, which Kafka would keep for a day and every new owner would
     * have to read. Replaced checkpoints are kept for a while, so that an owner can go back to them if Kafka loses events.
     */
    private static final Map<String, String> CHECKPOINT_RETENTION = Map.of(
            "delete.retention.ms", String.valueOf(Duration.ofMinutes(10).toMillis()),
            "min.compaction.lag.ms", String.valueOf(Duration.ofMinutes(5).toMillis()));

    /** Creates the topic of the shared state, which {@link #establish} needs, and returns its id. */
    static String ensureStateTopic(Admin admin, TopicSpec events) throws IOException {
        TopicSpec state = new TopicSpec(TopicLayout.stateOf(events.name()).topic(), 1, events.replicas(), COMPACTED);
        return ensure(admin, state, "compact").topicId().toString();
    }

    /** Creates the other topics if they are missing, and refuses topics that this release cannot use safely. */
    static ClusterMetadata establish(
            BrokerConnection brokers, KafkaStateStore state, String stateId, TopicSpec events, Clock clock)
            throws IOException {
        Admin admin = brokers.admin();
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
        // Partitions that are added later stay unused, because moving a source would break its order.
        TopicLayout layout = new TopicLayout(
                name,
                Integer.parseInt(stored.getOrDefault(
                        "partitions", String.valueOf(found.partitions().size()))));
        ClusterIncidents incidents = new ClusterIncidents(state, clock);
        String checkpointsId = ensureCheckpointsTopic(admin, state, stored, layout, events, incidents);
        if (!stored.containsKey("format")
                && hasCheckpoints(brokers, layout)
                && !state.all(TABLE).containsKey("format")) {
            incidents.report(
                    "state",
                    "topic " + TopicLayout.stateOf(name).topic()
                            + " was deleted: durable consumers have lost their positions, and devices' host keys are learned anew");
        }
        Map<String, String> missing = new HashMap<>(Map.of(
                "format",
                FORMAT,
                "topic-id",
                id,
                "partitions",
                String.valueOf(layout.partitions()),
                "created",
                clock.instant().toString()));
        missing.keySet().removeAll(stored.keySet());
        if (!checkpointsId.equals(stored.get(CHECKPOINTS_ID))) {
            missing.put(CHECKPOINTS_ID, checkpointsId);
        }
        state.change(TABLE, missing, List.of());
        state.catchUp();
        return new ClusterMetadata(
                layout,
                Map.of(
                        name,
                        id,
                        TopicLayout.checkpointsOf(name),
                        checkpointsId,
                        TopicLayout.stateOf(name).topic(),
                        stateId));
    }

    /** Returns the topic's id. A loss is noted before the topic is created again, so that no owner can miss it. */
    private static String ensureCheckpointsTopic(
            Admin admin,
            KafkaStateStore state,
            Map<String, String> stored,
            TopicLayout layout,
            TopicSpec events,
            ClusterIncidents incidents)
            throws IOException {
        String name = TopicLayout.checkpointsOf(layout.name());
        Optional<String> id = idOf(admin, name);
        if (stored.containsKey("format")
                && id.filter(found -> stored.getOrDefault(CHECKPOINTS_ID, found).equals(found))
                        .isEmpty()) {
            state.put(TABLE, LOST_CHECKPOINTS, stored.getOrDefault(CHECKPOINTS_ID, "unknown"));
            incidents.report(
                    "checkpoints",
                    "topic " + name
                            + " was deleted, so devices cannot resume where they stopped; each gets an events-missed");
        }
        Map<String, String> configuration = new HashMap<>(COMPACTED);
        configuration.putAll(CHECKPOINT_RETENTION);
        TopicDescription found =
                ensure(admin, new TopicSpec(name, layout.partitions(), events.replicas(), configuration), "compact");
        if (found.partitions().size() < layout.partitions()) {
            throw new IOException(
                    "topic " + name + " needs " + layout.partitions() + " partitions, as " + layout.name() + " has");
        }
        addCheckpointRetention(admin, name, incidents);
        return found.topicId().toString();
    }

    /** Gives a topic of release 1 the settings that it lacks. A value that an operator has set on the topic stays. */
    private static void addCheckpointRetention(Admin admin, String name, ClusterIncidents incidents)
            throws IOException {
        ConfigResource topic = new ConfigResource(ConfigResource.Type.TOPIC, name);
        Map<String, String> missing = new TreeMap<>(CHECKPOINT_RETENTION);
        settings(admin, topic)
                .filter(entry -> entry.source() == ConfigEntry.ConfigSource.DYNAMIC_TOPIC_CONFIG)
                .forEach(entry -> missing.remove(entry.name()));
        if (missing.isEmpty()) {
            return;
        }
        List<AlterConfigOp> changes = missing.entrySet().stream()
                .map(entry ->
                        new AlterConfigOp(new ConfigEntry(entry.getKey(), entry.getValue()), AlterConfigOp.OpType.SET))
                .toList();
        try {
            KafkaFutures.await(
                    admin.incrementalAlterConfigs(Map.of(topic, changes)).all());
        } catch (IOException e) {
            if (!KafkaFutures.isRefusal(e)) {
                throw e;
            }
            incidents.report(
                    "checkpoint-retention",
                    "Kafka does not let this node change topic " + name + "; set " + missing
                            + " on it, or takeovers become slow");
        }
    }

    private static boolean hasCheckpoints(BrokerConnection brokers, TopicLayout layout) throws IOException {
        List<TopicPartition> partitions = IntStream.range(0, layout.partitions())
                .mapToObj(layout::checkpoints)
                .toList();
        return Arrays.stream(brokers.offsets(partitions, OffsetSpec.latest())).anyMatch(end -> end > 0);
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

    private static Optional<String> idOf(Admin admin, String topic) throws IOException {
        return TopicSpec.find(admin, topic).map(found -> found.topicId().toString());
    }

    /** Returns the current value of a topic's setting, or an empty text if it has none. */
    public static String setting(Admin admin, String topic, String key) throws IOException {
        return setting(admin, new ConfigResource(ConfigResource.Type.TOPIC, topic), key);
    }

    static String setting(Admin admin, ConfigResource resource, String key) throws IOException {
        return settings(admin, resource)
                .filter(entry -> entry.name().equals(key))
                .flatMap(entry -> Stream.ofNullable(entry.value()))
                .findFirst()
                .orElse("");
    }

    private static Stream<ConfigEntry> settings(Admin admin, ConfigResource resource) throws IOException {
        return KafkaFutures.await(admin.describeConfigs(List.of(resource)).all()).values().stream()
                .flatMap(configuration -> configuration.entries().stream());
    }

    /** If the topic of checkpoints has ever been deleted, returns a text that identifies the latest deletion. */
    public static Optional<String> lostCheckpoints(KafkaStateStore state) throws IOException {
        return state.get(TABLE, LOST_CHECKPOINTS);
    }

    /** Returns the time from which the log holds events, unless retention has removed some. Never blocks. */
    public static Instant created(KafkaStateStore state) {
        return Instant.parse(state.cached(TABLE).getOrDefault("created", Instant.EPOCH.toString()));
    }

    /** Notes that the log now holds a history that is older than itself. */
    public static void moveCreationTimeBack(KafkaStateStore state, Instant since) throws IOException {
        if (since.isBefore(created(state))) {
            state.put(TABLE, "created", since.toString());
            state.catchUp();
        }
    }

    /** Returns false if one of the topics has been deleted since they were opened. */
    public boolean topicsExist(Admin admin) throws IOException {
        for (Map.Entry<String, String> topic : topicIds.entrySet()) {
            if (!idOf(admin, topic.getKey()).equals(Optional.of(topic.getValue()))) {
                return false;
            }
        }
        return true;
    }

    /** Returns a short id that is part of every position, so that a position of another log is refused. */
    public String logId() {
        return Integer.toUnsignedString(Objects.hashCode(topicIds.get(layout.name())), Character.MAX_RADIX);
    }
}
