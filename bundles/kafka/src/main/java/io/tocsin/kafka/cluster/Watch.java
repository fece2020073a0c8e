package io.tocsin.kafka.cluster;

import io.tocsin.kafka.read.Extent;
import io.tocsin.kafka.run.Threads;
import io.tocsin.kafka.topics.Topics;
import io.tocsin.kafka.write.Claims;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The thread that finds out whether Kafka is there, and keeps the log's status and the devices' owners up to date. */
final class Watch implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Watch.class);
    private static final Duration TICK = Duration.ofMillis(500);
    private static final Duration MEASURING = Duration.ofSeconds(5);

    private final Topics topics;
    private final Extent extent;
    private final Claims claims;
    private final ScheduledExecutorService thread =
            Executors.newSingleThreadScheduledExecutor(work -> Threads.named("watch", work));
    private long nextMeasuring = Threads.after(MEASURING);
    private volatile boolean topicGone;

    @SuppressWarnings("FutureReturnValueIgnored") // The task handles its failures, and ends with its executor.
    Watch(Topics topics, Extent extent, Claims claims) {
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
            if (Threads.isPast(nextMeasuring)) {
                nextMeasuring = Threads.after(MEASURING);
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
        Threads.end(thread, Threads.after(TICK));
    }
}
