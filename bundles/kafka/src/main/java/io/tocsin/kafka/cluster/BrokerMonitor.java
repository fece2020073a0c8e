package io.tocsin.kafka.cluster;

import io.tocsin.kafka.read.LogExtent;
import io.tocsin.kafka.run.KafkaThreads;
import io.tocsin.kafka.topics.ClusterTopics;
import io.tocsin.kafka.topics.ReplicationCheck;
import io.tocsin.kafka.write.PartitionClaims;
import io.tocsin.runtime.Deadlines;
import io.tocsin.runtime.Threads;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Checks twice a second whether Kafka answers, and keeps the log's status and the list of devices' owners up to date.
 */
final class BrokerMonitor implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(BrokerMonitor.class);
    private static final Duration CHECK_INTERVAL = Duration.ofMillis(500);
    private static final Duration MEASURE_INTERVAL = Duration.ofSeconds(5);

    private final ClusterTopics topics;
    private final LogExtent extent;
    private final PartitionClaims claims;
    private final ScheduledExecutorService executor =
            Executors.newSingleThreadScheduledExecutor(work -> KafkaThreads.named("watch", work));
    private long nextMeasurement = Deadlines.after(MEASURE_INTERVAL);
    private volatile boolean topicGone;
    private volatile List<String> replicationWarnings = List.of();
    private volatile Optional<String> failure = Optional.empty();

    @SuppressWarnings("FutureReturnValueIgnored") // The task handles its failures, and ends with its executor.
    BrokerMonitor(ClusterTopics topics, LogExtent extent, PartitionClaims claims) {
        this.topics = topics;
        this.extent = extent;
        this.claims = claims;
        executor.scheduleWithFixedDelay(
                this::check, CHECK_INTERVAL.toMillis(), CHECK_INTERVAL.toMillis(), TimeUnit.MILLISECONDS);
    }

    boolean isTopicGone() {
        return topicGone;
    }

    /** Returns what the last check found wrong with the topics, and the reason if that check could not finish. */
    List<String> warnings() {
        return Stream.concat(replicationWarnings.stream(), failure.stream()).toList();
    }

    private void check() {
        try {
            boolean reachable = isReachable();
            if (Deadlines.isPast(nextMeasurement)) {
                nextMeasurement = Deadlines.after(MEASURE_INTERVAL);
                topicGone = topicGone
                        || !topics.metadata().topicsExist(topics.brokers().admin());
                replicationWarnings = ReplicationCheck.warnings(topics.brokers().admin(), topics.spec());
                extent.measure();
            }
            if (reachable) {
                claims.syncOwners();
            }
            failure = Optional.empty();
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            LOG.debug("The status of the cluster could not be renewed", e);
            // An outage is in the log's status already.
            failure = topics.brokers().outage().isPresent()
                    ? Optional.empty()
                    : Optional.of("the status of the cluster is out of date: "
                            + topics.clients().describe(e));
        }
    }

    private boolean isReachable() {
        Optional<String> outage = Optional.empty();
        try {
            extent.fetchStartOffsets();
        } catch (IOException e) {
            outage = Optional.of(topics.clients().describe(e));
        }
        if (!executor.isShutdown() && !outage.equals(topics.brokers().outage())) {
            outage.ifPresentOrElse(
                    cause -> LOG.warn("Collection is paused: {}", cause), () -> LOG.info("Kafka answers again"));
            topics.brokers().setOutage(outage);
        }
        return outage.isEmpty();
    }

    @Override
    public void close() {
        Threads.stop(executor, Deadlines.after(CHECK_INTERVAL));
    }
}
