package io.tocsin.northbound.ssh;

import io.tocsin.api.Event;
import io.tocsin.api.Registration;
import io.tocsin.northbound.config.ServerSettings;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.apache.sshd.common.SshConstants;
import org.apache.sshd.common.session.Session;
import org.apache.sshd.common.session.SessionListener;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps SSH connections that carry no NETCONF session few and short-lived. Thread-safe. */
final class Connections implements SessionListener {
    private static final Logger LOG = LoggerFactory.getLogger(Connections.class);

    /** Room for clients that are still logging in, so that they get to hear which limit stops them. */
    private static final int SPARE = 256;

    private final Supplier<ServerSettings> settings;
    private final Map<Session, AtomicInteger> channels = new ConcurrentHashMap<>();

    Connections(Supplier<ServerSettings> settings) {
        this.settings = settings;
    }

    @Override
    public void sessionCreated(Session connection) {
        channels.put(connection, new AtomicInteger());
        if (channels.size() > settings.get().sessionsMax() + SPARE) {
            connection.close(true);
        }
    }

    @Override
    public void sessionEvent(Session connection, Event event) {
        if (event == Event.Authenticated) {
            closeLaterIfUnused(connection);
        }
    }

    @Override
    public void sessionClosed(Session connection) {
        channels.remove(connection);
    }

    /** Counts a NETCONF session until the result is closed, which must happen once. */
    Registration use(Session connection) {
        AtomicInteger count = channels.getOrDefault(connection, new AtomicInteger());
        count.incrementAndGet();
        return () -> {
            count.decrementAndGet();
            closeLaterIfUnused(connection);
        };
    }

    /** Tells a client why it gets no session, unless that would end others that it has. */
    void turnAway(Session connection) {
        String why = "the server has " + settings.get().sessionsMax() + " sessions, the limit sessions.max";
        LOG.warn("A NETCONF session from {} is refused: {}", connection.getRemoteAddress(), why);
        disconnectIfUnused(connection, SshConstants.SSH2_DISCONNECT_TOO_MANY_CONNECTIONS, why);
    }

    private void closeLaterIfUnused(Session connection) {
        ScheduledExecutorService timer = connection.getFactoryManager().getScheduledExecutorService();
        if (connection.isOpen() && timer != null && !timer.isShutdown()) {
            Future<?> check = timer.schedule(
                    () -> disconnectIfUnused(
                            connection,
                            SshConstants.SSH2_DISCONNECT_BY_APPLICATION,
                            "no netconf subsystem within the limit hello.timeout"),
                    settings.get().helloTimeout().toMillis(),
                    TimeUnit.MILLISECONDS);
            connection.addCloseFutureListener(closed -> check.cancel(false));
        }
    }

    private void disconnectIfUnused(Session connection, int code, String why) {
        AtomicInteger count = channels.get(connection);
        if (count != null && count.get() == 0) {
            try {
                connection.disconnect(code, why);
            } catch (IOException gone) {
                connection.close(true);
            }
        }
    }
}
