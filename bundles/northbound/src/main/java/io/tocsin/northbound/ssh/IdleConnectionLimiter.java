package io.tocsin.northbound.ssh;

import io.tocsin.api.Event;
import io.tocsin.api.Registration;
import io.tocsin.northbound.config.ServerSettings;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.apache.sshd.common.SshConstants;
import org.apache.sshd.common.session.Session;
import org.apache.sshd.common.session.SessionListener;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps SSH connections that carry no NETCONF session few and short-lived. Thread-safe. */
final class IdleConnectionLimiter implements SessionListener {
    private static final Logger LOG = LoggerFactory.getLogger(IdleConnectionLimiter.class);

    /** Room for clients that are still logging in, so that they get to hear which limit stops them. */
    private static final int SPARE_CONNECTIONS = 256;

    private final Supplier<ServerSettings> settings;
    private final ScheduledExecutorService timer;
    private final Map<Session, ConnectionUsage> usages = new ConcurrentHashMap<>();

    IdleConnectionLimiter(Supplier<ServerSettings> settings, ScheduledExecutorService timer) {
        this.settings = settings;
        this.timer = timer;
    }

    @Override
    public void sessionCreated(Session connection) {
        usages.put(connection, new ConnectionUsage(connection));
        if (usages.size() > settings.get().sessionsMax() + SPARE_CONNECTIONS) {
            connection.close(true);
        }
    }

    @Override
    public void sessionEvent(Session connection, Event event) {
        if (event == Event.Authenticated) {
            count(connection, 0);
        }
    }

    @Override
    public void sessionClosed(Session connection) {
        Optional.ofNullable(usages.remove(connection)).ifPresent(ConnectionUsage::cancelDeadline);
    }

    /** Counts a NETCONF session until the result is closed, which must happen once. */
    Registration use(Session connection) {
        count(connection, 1);
        return () -> count(connection, -1);
    }

    /** Tells a client why it gets no session, unless that would end others that it has. */
    void refuse(Session connection) {
        String why = "the server has " + settings.get().sessionsMax() + " sessions, the limit sessions.max";
        LOG.warn("A NETCONF session from {} is refused: {}", connection.getRemoteAddress(), why);
        Optional.ofNullable(usages.get(connection))
                .ifPresent(use -> use.disconnectIfUnused(SshConstants.SSH2_DISCONNECT_TOO_MANY_CONNECTIONS, why));
    }

    private void count(Session connection, int more) {
        Optional.ofNullable(usages.get(connection)).ifPresent(use -> use.add(more));
    }

    /** The NETCONF sessions on one connection and, while there is none, its deadline. */
    private final class ConnectionUsage {
        private final Session connection;
        private final AtomicInteger sessions = new AtomicInteger();
        private @Nullable Future<?> deadline;

        ConnectionUsage(Session connection) {
            this.connection = connection;
        }

        synchronized void add(int more) {
            cancelDeadline();
            if (sessions.addAndGet(more) == 0) {
                deadline = timer.schedule(
                        () -> disconnectIfUnused(
                                SshConstants.SSH2_DISCONNECT_BY_APPLICATION,
                                "no netconf subsystem within the limit hello.timeout"),
                        settings.get().helloTimeout().toMillis(),
                        TimeUnit.MILLISECONDS);
            }
        }

        synchronized void cancelDeadline() {
            if (deadline != null) {
                deadline.cancel(false);
            }
        }

        void disconnectIfUnused(int code, String why) {
            if (sessions.get() == 0 && connection.isOpen()) {
                try {
                    connection.disconnect(code, why);
                } catch (IOException gone) {
                    connection.close(true);
                }
            }
        }
    }
}
