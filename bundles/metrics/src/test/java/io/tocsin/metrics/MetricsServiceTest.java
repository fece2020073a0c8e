package io.tocsin.metrics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.tocsin.api.StreamDefinition;
import io.tocsin.api.SubscriptionRequest;
import io.tocsin.filter.DefaultFilterEngine;
import io.tocsin.internal.access.SubscriptionProgress;
import io.tocsin.internal.status.MetricSample;
import io.tocsin.internal.status.MetricSource;
import io.tocsin.metrics.jmx.MBeanRegistrar;
import io.tocsin.query.NodeServices;
import io.tocsin.query.TestNodes;
import io.tocsin.registry.EventRegistry;
import io.tocsin.store.EmbeddedLog;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import javax.management.Attribute;
import javax.management.AttributeNotFoundException;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.MBeanServerFactory;
import javax.management.ObjectName;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MetricsServiceTest {
    private final MBeanServer server = MBeanServerFactory.newMBeanServer();
    private final MBeanRegistrar beans = new MBeanRegistrar(server);
    private NodeServices node;
    private MetricsService metrics;
    private EmbeddedLog log;
    private EventRegistry registry;

    @BeforeEach
    void open(@TempDir Path directory) throws IOException {
        log = EmbeddedLog.open(directory, Clock.systemUTC());
        registry = new EventRegistry(log, new DefaultFilterEngine(), Clock.systemUTC());
        node = TestNodes.running(directory, log, registry);
        metrics = new MetricsService(node);
    }

    @AfterEach
    void close() throws IOException {
        registry.close();
        log.close();
    }

    @Test
    void countsEventsByStoreStreamAndSubscription() throws JMException {
        var subscription = registry.unrestricted().subscribe(SubscriptionRequest.of("NETCONF"), "pager", event -> {});
        subscription.resume();
        sample(0);
        for (int i = 0; i < 3; i++) {
            registry.publisher().publish("a", "<e/>").join();
        }
        await().atMost(Duration.ofSeconds(60))
                .until(() -> subscription.progress().sent() == 3
                        && registry.unrestricted().streams().get(0).events() == 3);
        sample(2);
        for (String bean : List.of("Store", "Stream,name=NETCONF", "Subscription,name=" + subscription.id())) {
            assertThat(read(bean, "Events")).isEqualTo(3L);
            assertThat(read(bean, "EventsPerSecond")).isEqualTo(1.5);
        }
        assertThat(read("Subscription,name=" + subscription.id(), "Receiver")).isEqualTo("pager");
        assertThat(read("Store", "SizeBytes")).isEqualTo(log.status().bytes());
    }

    @Test
    void anotherPartAddsMetricsAndCannotSpoilTheRest() throws JMException {
        MetricSource trapMetrics =
                () -> List.of(new MetricSample("trap_listener").counter("traps", 7, "Traps received."));
        metrics.sources.add(() -> {
            throw new IllegalStateException("stopping");
        });
        metrics.sources.addAll(List.of(trapMetrics, trapMetrics));
        sample(0);

        assertThat(read("TrapListener", "Traps")).isEqualTo(7L);
        assertThat(metrics.read()).map(MetricSample::kind).containsExactly("node", "store", "stream", "trap_listener");
    }

    @Test
    void aNameCannotAddKeysToItsBean() throws JMException {
        String name = "x,type=Store,y=\"*\"";
        registry.catalog().add(StreamDefinition.of(name, ""));
        sample(0);
        assertThat(read("Stream,name=" + ObjectName.quote(name), "Stream")).isEqualTo(name);
        assertThat(names()).allMatch(each -> each.getKeyPropertyList().size() <= 2);
    }

    @Test
    void beansGoWithWhatTheyDescribe() throws JMException {
        sample(0);
        assertThat(names()).hasSize(3);
        TestNodes.stopStore(node);
        sample(1);
        assertThat(names()).hasSize(1);
        assertThat(read("Node", "Ready")).isEqualTo(0L);
        beans.close();
        sample(2);
        assertThat(names()).isEmpty();
    }

    @Test
    void beansAreReadOnlyAndDescribeThemselves() throws JMException {
        sample(0);
        ObjectName store = new ObjectName("io.tocsin:type=Store");
        assertThat(server.getMBeanInfo(store).getAttributes())
                .isNotEmpty()
                .allMatch(attribute ->
                        !attribute.isWritable() && attribute.getDescription().endsWith("."));
        assertThat(server.getAttributes(store, new String[] {"Writable", "Unknown"})
                        .asList())
                .containsExactly(new Attribute("Writable", 1L));
        assertThatThrownBy(() -> server.setAttribute(store, new Attribute("Events", 1L)))
                .isInstanceOf(AttributeNotFoundException.class);
    }

    @Test
    void ofTooManySubscriptionsThoseThatLagAreKept() throws JMException {
        long last = 0;
        for (int i = 0; i <= MetricsService.MAX_SUBSCRIPTIONS; i++) {
            SubscriptionProgress progress =
                    new SubscriptionProgress(SubscriptionProgress.State.BEHIND, 0, 0, 0, Duration.ofSeconds(i));
            last = registry.unrestricted()
                    .enrol("x", "y", () -> progress, () -> {})
                    .id();
        }
        sample(0);
        assertThat(server.queryNames(new ObjectName("io.tocsin:type=Subscription,*"), null))
                .hasSize(1000);
        assertThat(read("Subscription,name=" + last, "LagSeconds")).isEqualTo(1000.0);
        assertThat(read("Node", "Subscriptions")).isEqualTo(1001L);
    }

    private void sample(int second) throws JMException {
        beans.show(metrics.read(), Instant.ofEpochSecond(second));
    }

    private Object read(String bean, String attribute) throws JMException {
        return server.getAttribute(new ObjectName("io.tocsin:type=" + bean), attribute);
    }

    private Set<ObjectName> names() throws JMException {
        return server.queryNames(new ObjectName("io.tocsin:*"), null);
    }
}
