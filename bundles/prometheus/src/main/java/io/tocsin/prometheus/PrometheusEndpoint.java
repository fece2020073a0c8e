package io.tocsin.prometheus;

import io.tocsin.api.Registration;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.ConfigKind;
import io.tocsin.config.Settings;
import io.tocsin.internal.text.Texts;
import io.tocsin.metrics.MetricsService;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the endpoint as {@code io.tocsin.prometheus.cfg} says, or reports why it cannot. */
@Component(
        service = {},
        configurationPolicy = ConfigurationPolicy.IGNORE)
public final class PrometheusEndpoint {
    static final String PID = "io.tocsin.prometheus";

    private static final Logger LOG = LoggerFactory.getLogger(PrometheusEndpoint.class);
    private static final Duration REQUEST_TIMEOUT = Duration.ofSeconds(10);

    @ObjectClassDefinition(pid = PID, name = "Tocsin Prometheus endpoint")
    @interface Config {
        @AttributeDefinition(description = "The address to listen on. The endpoint has no login.")
        String host() default "127.0.0.1";

        @AttributeDefinition(description = "The TCP port.", min = "1", max = "65535")
        int port() default 9830;
    }

    private final Registration running;

    @Activate
    public PrometheusEndpoint(@Reference MetricsService metrics, @Reference ConfigFiles files) {
        running = files.run(ConfigKind.single(PID, Config.class), settings -> {
            MetricsServer server = listen(settings, metrics);
            return () -> stop(server);
        });
    }

    @Deactivate
    void deactivate() {
        running.close();
    }

    private static void stop(MetricsServer server) {
        try {
            server.stop();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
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
            MetricsServer server =
                    new MetricsServer(address, REQUEST_TIMEOUT, () -> PrometheusTextFormat.of(metrics.read()));
            LOG.info("Serving metrics at http://{}/metrics", where);
            return server;
        } catch (IOException e) {
            throw settings.file()
                    .temporaryProblem("cannot listen on " + where + ": " + e.getMessage() + "; change host or port");
        }
    }
}
