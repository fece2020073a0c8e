package io.tocsin.http.server;

import io.tocsin.http.config.HttpSettings;
import java.time.Clock;
import java.time.Instant;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.eclipse.jetty.io.Connection;

/**
 * Limits how many connections have a request in progress, and how many wait for one and for how long. Those that wait
 * cannot keep others out, because the oldest makes way for a new one. It is thread-safe.
 */
final class ConnectionLimiter implements Connection.Listener {
    /** So many are allowed beyond the limit, so that a client can be told of it. */
    private static final int SPARE_CONNECTIONS = 256;

    private final HttpSettings settings;
    private final Clock clock;
    private final Map<Connection, Instant> idleSince = new LinkedHashMap<>();
    private final Set<Connection> busy = new HashSet<>();

    ConnectionLimiter(HttpSettings settings, Clock clock) {
        this.settings = settings;
        this.clock = clock;
    }

    @Override
    public void onOpened(Connection connection) {
        Connection oldest = null;
        synchronized (this) {
            idleSince.put(connection, clock.instant());
            if (count() > settings.maxConnections() + SPARE_CONNECTIONS) {
                oldest = idleSince.keySet().iterator().next();
                idleSince.remove(oldest);
            }
        }
        if (oldest != null) {
            oldest.getEndPoint().close();
        }
    }

    @Override
    public synchronized void onClosed(Connection connection) {
        idleSince.remove(connection);
        busy.remove(connection);
    }

    synchronized int count() {
        return idleSince.size() + busy.size();
    }

    /** Notes that a request has begun, unless that would pass the limit. */
    synchronized boolean tryBegin(Connection connection) {
        if (busy.size() >= settings.maxConnections()) {
            return false;
        }
        if (idleSince.remove(connection) != null) {
            busy.add(connection);
        }
        return true;
    }

    synchronized void end(Connection connection) {
        if (busy.remove(connection)) {
            idleSince.put(connection, clock.instant());
        }
    }

    /** Closes the connections that sent no whole headers in time. Jetty's idle timeout starts anew with each byte. */
    void closeOverdue() {
        Instant oldestAllowed = clock.instant().minus(settings.requestTimeout());
        List<Connection> overdue;
        synchronized (this) {
            overdue = idleSince.entrySet().stream()
                    .takeWhile(entry -> entry.getValue().isBefore(oldestAllowed))
                    .map(Map.Entry::getKey)
                    .toList();
        }
        overdue.forEach(connection -> connection.getEndPoint().close());
    }
}
