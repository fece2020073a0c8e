package io.tocsin.kafka.client;

import io.tocsin.config.ConfigException;
import io.tocsin.config.Settings;
import io.tocsin.internal.text.Texts;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Pattern;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.errors.UnsupportedVersionException;

/**
 * Names a topic and says how to create it if it is missing. This class never changes a topic that exists.
 *
 * @param replicas empty for three, or as many as there are brokers
 * @param configuration Kafka's topic settings
 */
public record TopicSpec(String name, int partitions, Optional<Integer> replicas, Map<String, String> configuration) {
    /** Configuration keys with this prefix become settings of a new topic. */
    public static final String KEY_PREFIX = "topic.";

    public static final int DEFAULT_REPLICAS = 3;
    public static final String MIN_IN_SYNC = "min.insync.replicas";

    private static final Pattern NAME = Pattern.compile("(?!\\.{1,2}$)[\\w.-]{1,200}");
    private static final int MAX_PARTITIONS = 256;

    /** Reads the keys {@code topic}, {@code partitions}, {@code replicas} and {@code topic.*}. */
    public static TopicSpec read(Settings settings) throws ConfigException {
        String name = settings.text("topic");
        if (!NAME.matcher(name).matches()) {
            throw settings.problem(
                    "topic",
                    Texts.quote(name) + " is not up to 200 ASCII letters, digits, dots, dashes and underscores");
        }
        return new TopicSpec(
                name,
                settings.integer("partitions", 1, MAX_PARTITIONS),
                settings.optional("replicas").isPresent()
                        ? Optional.of(settings.integer("replicas", 1, Short.MAX_VALUE))
                        : Optional.empty(),
                settings.family(KEY_PREFIX));
    }

    /** Creates the topic if it is missing, and returns its description. */
    public TopicDescription ensure(Admin admin) throws IOException {
        Optional<TopicDescription> found = find(admin, name);
        if (found.isPresent()) {
            return found.get();
        }
        create(admin);
        // The broker that is asked may hear of the topic a moment after the controller.
        long deadline = System.nanoTime() + KafkaClientFactory.TIMEOUT.toNanos();
        while (found.isEmpty() && System.nanoTime() - deadline < 0) {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(20));
            found = find(admin, name);
        }
        return found.orElseThrow(() -> new IOException("topic " + name + " was created, but has not appeared"));
    }

    public static Optional<TopicDescription> find(Admin admin, String name) throws IOException {
        try {
            return Optional.ofNullable(
                    KafkaFutures.await(admin.describeTopics(List.of(name)).allTopicNames())
                            .get(name));
        } catch (IOException e) {
            if (e.getCause() instanceof UnknownTopicOrPartitionException) {
                return Optional.empty();
            }
            throw e;
        }
    }

    /** Counts the brokers that have joined the Kafka cluster, including those that are down now. */
    public static int countBrokers(Admin admin) throws IOException {
        try {
            return KafkaFutures.await(admin.describeCluster(new DescribeClusterOptions().includeFencedBrokers(true))
                            .nodes())
                    .size();
        } catch (IOException e) {
            if (!(e.getCause() instanceof UnsupportedVersionException)) {
                throw e;
            }
            // Brokers before Kafka 4.0 list only those that are running.
            return KafkaFutures.await(admin.describeCluster().nodes()).size();
        }
    }

    private void create(Admin admin) throws IOException {
        int brokers = countBrokers(admin);
        int replicationFactor = replicas.orElse(Math.min(DEFAULT_REPLICAS, brokers));
        if (replicationFactor > brokers) {
            throw new IOException("topic " + name + " needs " + replicationFactor + " replicas, but Kafka knows only "
                    + brokers + " brokers; start the others, or lower the key replicas");
        }
        Map<String, String> all = new HashMap<>();
        all.put("max.message.bytes", String.valueOf(KafkaClientFactory.MAX_RECORD_BYTES));
        all.put(MIN_IN_SYNC, replicationFactor >= DEFAULT_REPLICAS ? "2" : "1");
        all.putAll(configuration);
        try {
            KafkaFutures.await(
                    admin.createTopics(List.of(new NewTopic(name, partitions, (short) replicationFactor).configs(all)))
                            .all());
        } catch (IOException e) {
            if (!(e.getCause() instanceof TopicExistsException)) {
                throw e;
            }
        }
    }
}
