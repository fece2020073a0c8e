package io.tocsin.prometheus;

import io.tocsin.api.Registration;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigProblems;
import io.tocsin.config.Settings;
import io.tocsin.internal.text.Texts;
import io.tocsin.metrics.MetricsService;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.Designate;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the endpoint as {@code io.tocsin.prometheus.cfg} says, or reports why it cannot. */
@Component(
        service = {},
        configurationPid = "io.tocsin.prometheus")
@Designate(ocd = PrometheusEndpoint.Config.class)
public final class PrometheusEndpoint {
    private static final Logger LOG = LoggerFactory.getLogger(PrometheusEndpoint.class);
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    @ObjectClassDefinition(name = "Tocsin Prometheus endpoint")
    @interface Config {
        @AttributeDefinition(description = "The address to listen on. The endpoint has no login.")
        String host() default "127.0.0.1";

        @AttributeDefinition(description = "The TCP port.", min = "1", max = "65535")
        int port() default 9830;
    }

    private @Nullable MetricsServer server;
    private @Nullable Registration problem;

    @Activate
    public PrometheusEndpoint(
            @Reference MetricsService metrics, @Reference ConfigProblems problems, Map<String, Object> properties) {
        try {
            server = listen(Settings.of(Config.class, properties), metrics);
        } catch (ConfigException e) {
            problem = problems.report(e);
        }
    }

    @Deactivate
    void deactivate() throws InterruptedException {
        if (problem != null) {
            problem.close();
        }
        if (server != null) {
            server.stop();
        }
    }

    private static MetricsServer listen(Settings settings, MetricsService metrics) throws ConfigException {
        String host = settings.text("host");
        InetSocketAddress address = new InetSocketAddress(host, settings.integer("port", 1, 65_535));
        if (address.isUnresolved()) {
            throw settings.problem("host", Texts.quote(host) + " is not a known name or address");
        }
        String where = Texts.printable(host) + ":" + address.getPort();
        try {
            MetricsServer server = new MetricsServer(address, PATIENCE, () -> PrometheusTextFormat.of(metrics.read()));
            LOG.info("Serving metrics at http://{}/metrics", where);
            return server;
        } catch (IOException e) {
            throw settings.file()
                    .problem("cannot listen on " + where + ": " + e.getMessage() + "; change host or port");
        }
    }
}
