package io.tocsin.kafka.cluster;

import io.tocsin.kafka.read.LogExtent;
import io.tocsin.kafka.run.KafkaThreads;
import io.tocsin.kafka.topics.ClusterTopics;
import io.tocsin.kafka.write.PartitionClaims;
import io.tocsin.runtime.Deadlines;
import io.tocsin.runtime.Threads;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The thread that finds out whether Kafka is there, and keeps the log's status and the devices' owners up to date. */
final class BrokerMonitor implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(BrokerMonitor.class);
    private static final Duration TICK = Duration.ofMillis(500);
    private static final Duration MEASURING = Duration.ofSeconds(5);

    private final ClusterTopics topics;
    private final LogExtent extent;
    private final PartitionClaims claims;
    private final ScheduledExecutorService thread =
            Executors.newSingleThreadScheduledExecutor(work -> KafkaThreads.named("watch", work));
    private long nextMeasuring = Deadlines.after(MEASURING);
    private volatile boolean topicGone;

    @SuppressWarnings("FutureReturnValueIgnored") // The task handles its failures, and ends with its executor.
    BrokerMonitor(ClusterTopics topics, LogExtent extent, PartitionClaims claims) {
        this.topics = topics;
        this.extent = extent;
        this.claims = claims;
        thread.scheduleWithFixedDelay(this::look, TICK.toMillis(), TICK.toMillis(), TimeUnit.MILLISECONDS);
    }

    boolean isTopicGone() {
        return topicGone;
    }

    private void look() {
        try {
            if (isReachable()) {
                claims.exchangeOwners();
            }
            if (Deadlines.isPast(nextMeasuring)) {
                nextMeasuring = Deadlines.after(MEASURING);
                topicGone =
                        topicGone || !topics.charter().holds(topics.brokers().admin());
                extent.measure();
            }
        } catch (IOException | RuntimeException e) {
            LOG.debug("The status of the cluster could not be renewed", e);
        }
    }

    private boolean isReachable() {
        Optional<String> outage = Optional.empty();
        try {
            extent.askStarts();
        } catch (IOException e) {
            outage = Optional.of(topics.clients().describe(e));
        }
        if (!thread.isShutdown() && !outage.equals(topics.brokers().outage())) {
            outage.ifPresentOrElse(
                    cause -> LOG.warn("Collection is paused: {}", cause), () -> LOG.info("Kafka answers again"));
            topics.brokers().noteOutage(outage);
        }
        return outage.isEmpty();
    }

    @Override
    public void close() {
        Threads.stop(thread, Deadlines.after(TICK));
    }
}
