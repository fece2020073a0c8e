package io.tocsin.metrics.jmx;

import io.tocsin.metrics.MetricsService;
import io.tocsin.runtime.Threads;
import java.lang.management.ManagementFactory;
import java.time.Instant;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import javax.management.JMException;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Samples the metrics into the platform's MBean server, which is the one that Karaf's JMX connector serves. */
@Component(service = {})
public final class JmxExport {
    private static final Logger LOG = LoggerFactory.getLogger(JmxExport.class);
    private static final int PERIOD_SECONDS = 2;

    private final MetricsService metrics;
    private final MBeanRegistrar beans = new MBeanRegistrar(ManagementFactory.getPlatformMBeanServer());
    private final ScheduledExecutorService sampler =
            Threads.scheduler(1, task -> Threads.create("tocsin-metrics", JmxExport.class, task));
    private boolean failing;

    @Activate
    @SuppressWarnings("FutureReturnValueIgnored") // The task handles its failures, and ends with its executor.
    public JmxExport(@Reference MetricsService metrics) {
        this.metrics = metrics;
        sampler.scheduleWithFixedDelay(this::sample, 0, PERIOD_SECONDS, TimeUnit.SECONDS);
    }

    @Deactivate
    void deactivate() throws InterruptedException {
        sampler.shutdownNow();
        beans.close();
        sampler.awaitTermination(PERIOD_SECONDS, TimeUnit.SECONDS);
    }

    private void sample() {
        try {
            beans.show(metrics.read(), Instant.now());
            failing = false;
        } catch (JMException | RuntimeException e) {
            if (!failing) {
                LOG.warn("Cannot update the MBeans; trying again every {} s", PERIOD_SECONDS, e);
            }
            failing = true;
        }
    }
}
