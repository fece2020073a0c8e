package io.tocsin.metrics.jmx;

import io.tocsin.internal.status.MetricSample;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps one MBean registered for each sample. */
public final class MBeanRegistrar implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(MBeanRegistrar.class);

    private final MBeanServer server;
    private final Map<ObjectName, MetricSampleBean> registered = new HashMap<>();
    private boolean closed;

    public MBeanRegistrar(MBeanServer server) {
        this.server = server;
    }

    /** Registers, updates and unregisters beans, so that there is exactly one for each sample. */
    public synchronized void show(List<MetricSample> samples, Instant time) throws JMException {
        if (closed) {
            return;
        }
        Set<ObjectName> gone = new HashSet<>(registered.keySet());
        for (MetricSample sample : samples) {
            ObjectName name = MetricSampleBean.nameOf(sample);
            MetricSampleBean bean = registered.get(name);
            if (bean == null) {
                bean = new MetricSampleBean(sample, time);
                server.registerMBean(bean, name);
                registered.put(name, bean);
            } else {
                bean.update(sample, time);
                gone.remove(name);
            }
        }
        gone.forEach(this::unregister);
    }

    @Override
    public synchronized void close() {
        closed = true;
        List.copyOf(registered.keySet()).forEach(this::unregister);
    }

    private void unregister(ObjectName name) {
        registered.remove(name);
        try {
            server.unregisterMBean(name);
        } catch (JMException e) {
            LOG.debug("Something else has unregistered {}", name, e);
        }
    }
}
