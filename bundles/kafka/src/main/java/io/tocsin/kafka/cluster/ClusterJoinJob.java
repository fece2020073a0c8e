package io.tocsin.kafka.cluster;

import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.LocalHistory;
import io.tocsin.kafka.run.BackgroundJob;
import io.tocsin.kafka.run.JobContext;
import io.tocsin.kafka.topics.ClusterTopics;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceRegistration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Copies this node's embedded log into the cluster, and then registers the cluster's log as a service. */
final class ClusterJoinJob implements BackgroundJob {
    private static final Logger LOG = LoggerFactory.getLogger(ClusterJoinJob.class);
    private static final Duration CHECK_INTERVAL = Duration.ofSeconds(1);

    private final ClusterSettings settings;
    private final LocalHistory history;
    private final BundleContext context;
    private final AtomicReference<@Nullable ServiceRegistration<EventLog>> logService = new AtomicReference<>();

    ClusterJoinJob(ClusterSettings settings, LocalHistory history, BundleContext context) {
        this.settings = settings;
        this.history = history;
        this.context = context;
    }

    @Override
    public void run(JobContext jobContext) throws IOException {
        try (ClusterTopics topics = ClusterTopics.open(settings.clients(), settings.topic(), Clock.systemUTC())) {
            HistoryCopy.run(history, topics, jobContext);
            if (!jobContext.isOver()) {
                serve(topics, jobContext);
            }
        }
    }

    private void serve(ClusterTopics topics, JobContext jobContext) throws IOException {
        try (KafkaLog log = new KafkaLog(topics, settings.node(), settings.sessionTimeout())) {
            jobContext.report("");
            LOG.info("The log is {}", log.status().location());

            logService.set(context.registerService(EventLog.class, log, null));
            try {
                while (jobContext.rest(CHECK_INTERVAL)) {
                    if (log.isBroken()) {
                        throw new IOException("Kafka has lost records, or a topic; opening it again");
                    }
                }
            } finally {
                unregisterLog();
            }
        }
    }

    @Override
    public String describe(Exception failure) {
        return "there is no log yet: " + settings.clients().describe(failure);
    }

    /**
     * This runs on the thread that stops the component, because that thread may hold locks that the log's users need in
     * order to stop.
     */
    @Override
    public void beforeEnd() {
        unregisterLog();
    }

    /** The log's users are stopped before it closes, so that they can still append and save their positions. */
    private void unregisterLog() {
        ServiceRegistration<EventLog> registration = logService.getAndSet(null);
        if (registration != null) {
            registration.unregister();
        }
    }
}
