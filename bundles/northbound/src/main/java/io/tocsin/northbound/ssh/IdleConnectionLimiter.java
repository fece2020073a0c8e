package io.tocsin.northbound.ssh;

import io.tocsin.api.Event;
import io.tocsin.api.Registration;
import io.tocsin.servercore.config.ServerSettings;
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

/** Limits how many SSH connections may exist without a NETCONF session, and for how long. It is thread-safe. */
final class IdleConnectionLimiter implements SessionListener {
    private static final Logger LOG = LoggerFactory.getLogger(IdleConnectionLimiter.class);

    /**
     * This many connections are allowed beyond {@code sessions.max}, so that a client can log in and be told of the
     * limit.
     */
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

    /** Counts the NETCONF sessions on one connection, and runs a timeout while there are none. */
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
