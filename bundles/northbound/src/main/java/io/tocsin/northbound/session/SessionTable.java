package io.tocsin.northbound.session;

import io.tocsin.protocol.Rfc3339;
import io.tocsin.protocol.xml.XmlWriter;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.LongFunction;

/** Lists the open sessions, and keeps the statistics of RFC 6022 over all sessions so far. It is thread-safe. */
final class SessionTable {
    private static final long MAX_ID = 0xFFFF_FFFFL;

    private final Instant started;
    private final Map<Long, ServerSession> open = new TreeMap<>();
    private final SessionCounters endedCounters = new SessionCounters();
    private long endedNotifications;
    private long lastId;
    private long opened;
    private long badHellos;
    private long dropped;

    SessionTable(Instant started) {
        this.started = started;
    }

    /** Makes a session with a free id, unless there are {@code max} already. */
    synchronized Optional<ServerSession> add(int max, LongFunction<ServerSession> withId) {
        if (open.size() >= max) {
            return Optional.empty();
        }
        do {
            lastId = lastId % MAX_ID + 1;
        } while (open.containsKey(lastId));
        ServerSession session = withId.apply(lastId);
        open.put(lastId, session);
        opened++;
        return Optional.of(session);
    }

    synchronized void remove(ServerSession session, SessionTermination why) {
        open.remove(session.id);
        session.counters.addTo(endedCounters);
        endedNotifications += session.notifications();
        if (why.equals(SessionTermination.BAD_HELLO)) {
            badHellos++;
        } else if (!why.equals(SessionTermination.CLOSED) && !why.isKill()) {
            dropped++;
        }
    }

    /** Returns the open sessions in the order of their ids. */
    synchronized List<ServerSession> all() {
        return List.copyOf(open.values());
    }

    boolean kill(long id, Optional<Long> by) {
        Optional<ServerSession> target =
                all().stream().filter(session -> session.id == id).findFirst();
        target.ifPresent(session -> session.end(SessionTermination.killed(by)));
        return target.isPresent();
    }

    synchronized void writeStatistics(XmlWriter xml) {
        SessionCounters total = new SessionCounters();
        endedCounters.addTo(total);
        open.values().forEach(session -> session.counters.addTo(total));
        xml.start("statistics")
                .leaf("netconf-start-time", Rfc3339.format(started))
                .leaf("in-bad-hellos", SessionCounters.wrapped(badHellos))
                .leaf("in-sessions", SessionCounters.wrapped(opened))
                .leaf("dropped-sessions", SessionCounters.wrapped(dropped));
        total.writeTo(
                xml,
                endedNotifications
                        + open.values().stream()
                                .mapToLong(ServerSession::notifications)
                                .sum());
        xml.end();
    }
}
