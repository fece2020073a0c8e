package io.tocsin.http.server;

import io.tocsin.http.config.HttpSettings;
import io.tocsin.runtime.Threads;
import java.io.IOException;
import javax.net.ssl.SSLContext;
import org.eclipse.jetty.http.UriCompliance;
import org.eclipse.jetty.io.Connection;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.server.SslConnectionFactory;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.eclipse.jetty.util.thread.ScheduledExecutorScheduler;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sets up Jetty: one port, HTTP/1.1 with or without TLS, and a fixed number of threads. */
final class JettyListener {
    private static final Logger LOG = LoggerFactory.getLogger(JettyListener.class);
    private static final int THREADS = 4;
    private static final int ACCEPT_QUEUE_SIZE = 1024;

    private final Server jetty;
    private final ServerConnector connector;
    private final SslContextFactory.Server tls = new SslContextFactory.Server();

    JettyListener(HttpSettings settings, Handler handler, Connection.Listener connections) {
        QueuedThreadPool threads = new QueuedThreadPool(
                THREADS, THREADS, 0, 0, null, null, Threads.factory("tocsin-http-io", JettyListener.class));
        jetty = new Server(threads, new ScheduledExecutorScheduler("tocsin-http-timeout", true), null);
        jetty.setHandler(handler);
        jetty.setErrorHandler(
                (request, response, callback) -> HttpErrors.respondForJetty(request, response, callback, settings));

        HttpConfiguration configuration = new HttpConfiguration();
        configuration.setSendServerVersion(false);
        configuration.setRequestHeaderSize(settings.maxHeaderSize());
        // A stream's name may hold %2F and %25. No path is ambiguous here: it is split first, and never names a file.
        configuration.setUriCompliance(UriCompliance.UNSAFE);
        HttpConnectionFactory http = new HttpConnectionFactory(configuration);
        http.addEventListener(connections);
        // Each connection would otherwise keep a cache of some 100 KiB for the headers that it has seen.
        configuration.setHeaderCacheSize(0);

        if (settings.tls().isPresent()) {
            tls.setSslContext(settings.tls().get().context());
            tls.setRenegotiationAllowed(false);
            SslConnectionFactory secure = new SslConnectionFactory(tls, http.getProtocol());
            secure.setEnsureSecureRequestCustomizer(false);
            connector = new KeepAliveConnector(jetty, secure, http);
        } else {
            connector = new KeepAliveConnector(jetty, http);
        }
        connector.setHost(settings.address().getAddress().getHostAddress());
        connector.setPort(settings.address().getPort());
        connector.setAcceptQueueSize(ACCEPT_QUEUE_SIZE);
        connector.setIdleTimeout(settings.requestTimeout().toMillis());
        jetty.addConnector(connector);
    }

    void start() throws IOException {
        // Binding first keeps a port that is in use from making Jetty log a failed start at each attempt.
        connector.open();
        try {
            jetty.start();
        } catch (Exception e) {
            throw new IOException(e);
        }
    }

    int port() {
        return connector.getLocalPort();
    }

    /** Gives later connections another certificate. Those that are open stay. */
    void use(SSLContext context) {
        try {
            tls.reload(factory -> factory.setSslContext(context));
        } catch (Exception e) {
            LOG.error("Cannot use the new certificate for HTTP", e);
        }
    }

    void stop() {
        try {
            jetty.stop();
        } catch (Exception e) {
            LOG.warn("The HTTP server did not stop cleanly", e);
        }
        connector.close();
    }
}
