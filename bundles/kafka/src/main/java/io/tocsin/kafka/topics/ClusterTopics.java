package io.tocsin.kafka.topics;

import io.tocsin.kafka.client.KafkaClientFactory;
import io.tocsin.kafka.client.TopicSpec;
import java.io.IOException;
import java.time.Clock;
import org.apache.kafka.clients.admin.OffsetSpec;

/**
 * The open topics of a cluster, with the connection and the shared state. All parts of a node's log use the same
 * instance.
 */
public record ClusterTopics(
        BrokerConnection brokers,
        KafkaStateStore state,
        ClusterMetadata metadata,
        ClockSkewIndex clockSkew,
        TopicSpec spec,
        Clock clock)
        implements AutoCloseable {

    /** Connects to Kafka, and creates the topics that are missing. */
    public static ClusterTopics open(KafkaClientFactory clients, TopicSpec events, Clock clock) throws IOException {
        BrokerConnection brokers = new BrokerConnection(clients);
        KafkaStateStore state = null;
        try {
            TopicSpec replicated = ReplicationCheck.withDefaultReplicas(brokers.admin(), events);
            String stateId = ClusterMetadata.ensureStateTopic(brokers.admin(), replicated);
            state = new KafkaStateStore(brokers, events.name());
            ClusterMetadata metadata = ClusterMetadata.establish(brokers, state, stateId, replicated, clock);
            return new ClusterTopics(brokers, state, metadata, new ClockSkewIndex(state), events, clock);
        } catch (IOException | RuntimeException e) {
            try (brokers;
                    KafkaStateStore opened = state) {
                throw e;
            }
        }
    }

    public TopicLayout layout() {
        return metadata.layout();
    }

    public ClusterIncidents incidents() {
        return new ClusterIncidents(state, clock);
    }

    public KafkaClientFactory clients() {
        return brokers.clients();
    }

    /** Returns the oldest offset that each partition of events keeps. */
    public long[] starts() throws IOException {
        return brokers.offsets(layout().allEvents(), OffsetSpec.earliest());
    }

    /** Returns the offset after the newest record of each partition of events, whether that is committed or not. */
    public long[] ends() throws IOException {
        return brokers.offsets(layout().allEvents(), OffsetSpec.latest());
    }

    /** Returns the position in this log that has these offsets and the current time. */
    public PartitionOffsets offsetsAt(long[] offsets) {
        return new PartitionOffsets(metadata.logId(), clock.millis(), offsets.clone());
    }

    @Override
    public void close() {
        try (brokers) {
            state.close();
        }
    }
}
