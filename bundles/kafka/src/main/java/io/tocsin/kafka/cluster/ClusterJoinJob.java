package io.tocsin.kafka.cluster;

import io.tocsin.api.Registration;
import io.tocsin.config.ConfigFiles;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.LocalHistory;
import io.tocsin.internal.status.DeviceDirectory;
import io.tocsin.internal.status.MetricSource;
import io.tocsin.internal.status.ProblemSource;
import io.tocsin.kafka.devices.DeviceSharing;
import io.tocsin.kafka.run.BackgroundJob;
import io.tocsin.kafka.run.JobContext;
import io.tocsin.kafka.topics.ClusterTopics;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.ServiceRegistration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Copies this node's embedded log into the cluster, and then registers the cluster's log as a service and keeps the
 * devices shared.
 */
final class ClusterJoinJob implements BackgroundJob {
    private static final Logger LOG = LoggerFactory.getLogger(ClusterJoinJob.class);
    private static final Duration CHECK_INTERVAL = Duration.ofSeconds(1);

    private final ClusterSettings settings;
    private final LocalHistory history;
    private final ConfigFiles files;
    private final BundleContext context;
    private final AtomicReference<@Nullable ServiceRegistration<EventLog>> logService = new AtomicReference<>();

    ClusterJoinJob(ClusterSettings settings, LocalHistory history, ConfigFiles files, BundleContext context) {
        this.settings = settings;
        this.history = history;
        this.files = files;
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
        // The other nodes' devices are defined before the log is offered, and until it is gone. Its users would take a
        // device that is missing for one that was removed.
        try (KafkaLog log = new KafkaLog(topics, settings.node(), settings.sessionTimeout());
                DeviceSharing sharing = new DeviceSharing(topics, log.owners(), settings.sharing(), localNode());
                Registration status = register(sharing)) {
            jobContext.report("");
            LOG.info("The log is {}", log.status().location());

            logService.set(context.registerService(EventLog.class, log, null));
            try {
                while (jobContext.rest(CHECK_INTERVAL)) {
                    if (log.isBroken()) {
                        throw new IOException("Kafka has lost records, or a topic; opening it again");
                    }
                    sharing.synchronize();
                }
            } finally {
                unregisterLog();
            }
        }
    }

    private DeviceSharing.LocalNode localNode() {
        return new DeviceSharing.LocalNode(
                settings.node(),
                files,
                this::areAllDevicesLoaded,
                context.getDataFile("shared-devices").toPath());
    }

    /** The directory is a service only while the inventories are loaded. */
    private boolean areAllDevicesLoaded() {
        return context.getBundle(Constants.SYSTEM_BUNDLE_LOCATION).getState() == Bundle.ACTIVE
                && context.getServiceReference(DeviceDirectory.class) != null;
    }

    private Registration register(DeviceSharing sharing) {
        String[] types = {ProblemSource.class.getName(), MetricSource.class.getName()};
        return context.registerService(types, sharing, null)::unregister;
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
