package io.tocsin.http.server;

import java.io.IOException;
import java.net.Socket;
import java.net.SocketOption;
import java.util.Map;
import org.eclipse.jetty.server.ConnectionFactory;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns on TCP keepalives, which find a client that has vanished from a quiet stream without closing it. */
final class KeepAliveConnector extends ServerConnector {
    private static final Logger LOG = LoggerFactory.getLogger(KeepAliveConnector.class);

    /** These are looked up by name, because not every system has them and not every Karaf exports jdk.net. */
    private static final Map<String, Integer> OPTIONS =
            Map.of("TCP_KEEPIDLE", 5, "TCP_KEEPINTERVAL", 2, "TCP_KEEPCOUNT", 4);

    /** It has one selector, which also accepts. */
    KeepAliveConnector(Server server, ConnectionFactory... factories) {
        super(server, 0, 1, factories);
    }

    @Override
    @SuppressWarnings("unchecked")
    protected void configure(Socket socket) {
        super.configure(socket);
        try {
            socket.setKeepAlive(true);
            for (SocketOption<?> option : socket.supportedOptions()) {
                Integer value = OPTIONS.get(option.name());
                if (value != null) {
                    socket.setOption((SocketOption<Integer>) option, value);
                }
            }
        } catch (IOException e) {
            LOG.debug("Cannot turn on TCP keepalives", e);
        }
    }
}
