package io.tocsin.kafka.topics;

import io.tocsin.kafka.client.KafkaFutures;
import io.tocsin.kafka.client.TopicSpec;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.config.ConfigResource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Chooses how many replicas a cluster's new topics get, and finds existing topics that are less safe than that. */
public final class ReplicationCheck {
    private static final Logger LOG = LoggerFactory.getLogger(ReplicationCheck.class);

    private ReplicationCheck() {}

    /**
     * Fills in the default number of replicas. A broker that has never started is unknown to Kafka, but the brokers'
     * setting for their own topic of offsets tells how many there are meant to be. The nodes' group cannot form with
     * fewer, so waiting for that many delays nothing.
     */
    static TopicSpec withDefaultReplicas(Admin admin, TopicSpec topic) throws IOException {
        if (topic.replicas().isPresent()) {
            return topic;
        }
        int brokers = TopicSpec.countBrokers(admin);
        try {
            int anyBroker = KafkaFutures.await(admin.describeCluster().nodes())
                    .iterator()
                    .next()
                    .id();
            ConfigResource broker = new ConfigResource(ConfigResource.Type.BROKER, String.valueOf(anyBroker));
            String planned = ClusterMetadata.setting(admin, broker, "offsets.topic.replication.factor");
            brokers = planned.isEmpty() ? brokers : Math.max(brokers, Integer.parseInt(planned));
        } catch (IOException e) {
            if (!KafkaFutures.isRefusal(e)) {
                throw e;
            }
            LOG.debug("Kafka does not show its brokers' settings, so only the known brokers count", e);
        }
        return new TopicSpec(
                topic.name(),
                topic.partitions(),
                Optional.of(Math.min(TopicSpec.DEFAULT_REPLICAS, brokers)),
                topic.configuration());
    }

    /** Returns a warning for each of the cluster's topics that has too few replicas, or that accepts a write with one. */
    public static List<String> warnings(Admin admin, TopicSpec events) throws IOException {
        int wanted = events.replicas().orElse(Math.min(TopicSpec.DEFAULT_REPLICAS, TopicSpec.countBrokers(admin)));
        List<String> warnings = new ArrayList<>();
        for (String name : TopicLayout.topicsOf(events.name())) {
            int replicas = TopicSpec.find(admin, name).stream()
                    .flatMap(topic -> topic.partitions().stream())
                    .mapToInt(partition -> partition.replicas().size())
                    .min()
                    .orElse(wanted);
            if (replicas < wanted) {
                warnings.add("topic " + name + " has a replication factor of " + replicas + " rather than " + wanted
                        + ", so a broker's failure can lose events; raise it with kafka-reassign-partitions.sh, or accept it with replicas = "
                        + replicas);
            } else if (replicas >= TopicSpec.DEFAULT_REPLICAS
                    && !events.configuration().containsKey(TopicSpec.MIN_IN_SYNC)
                    && ClusterMetadata.setting(admin, name, TopicSpec.MIN_IN_SYNC)
                            .equals("1")) {
                warnings.add(
                        "topic " + name
                                + " has min.insync.replicas = 1, so a broker's failure can lose events; set it to 2 with kafka-configs.sh");
            }
        }
        return warnings;
    }
}
