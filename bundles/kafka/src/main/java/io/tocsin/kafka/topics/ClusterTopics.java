package io.tocsin.kafka.topics;

import io.tocsin.kafka.client.KafkaClientFactory;
import io.tocsin.kafka.client.TopicSpec;
import java.io.IOException;
import java.time.Clock;
import org.apache.kafka.clients.admin.OffsetSpec;

/** The open topics of a cluster, as all parts of a node's log share them. */
public record ClusterTopics(
        BrokerConnection brokers,
        KafkaStateStore state,
        ClusterMetadata metadata,
        ClockSkewIndex clockSkew,
        TopicSpec spec,
        Clock clock)
        implements AutoCloseable {

    /** Creates the topics that are missing. */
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

    /** The oldest offset that each partition of events keeps. */
    public long[] starts() throws IOException {
        return brokers.offsets(layout().allEvents(), OffsetSpec.earliest());
    }

    /** The offset after the newest record of each, committed or not. */
    public long[] ends() throws IOException {
        return brokers.offsets(layout().allEvents(), OffsetSpec.latest());
    }

    /** The place at these offsets, dated now. */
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
