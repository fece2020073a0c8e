package io.tocsin.northbound.session;

import io.tocsin.protocol.Rfc3339;
import io.tocsin.protocol.xml.XmlWriter;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.LongFunction;

/** The sessions that are open, and the statistics of RFC 6022 over all that have been. Thread-safe. */
final class SessionTable {
    private static final long LAST_ID = 0xFFFF_FFFFL;

    private final Instant started;
    private final Map<Long, Session> open = new TreeMap<>();
    private final Counters ofEnded = new Counters();
    private long notificationsOfEnded;
    private long lastId;
    private long opened;
    private long badHellos;
    private long dropped;

    SessionTable(Instant started) {
        this.started = started;
    }

    /** Makes a session with a free id, unless there are {@code most} already. */
    synchronized Optional<Session> add(int most, LongFunction<Session> withId) {
        if (open.size() >= most) {
            return Optional.empty();
        }
        do {
            lastId = lastId % LAST_ID + 1;
        } while (open.containsKey(lastId));
        Session session = withId.apply(lastId);
        open.put(lastId, session);
        opened++;
        return Optional.of(session);
    }

    synchronized void remove(Session session, Ending why) {
        open.remove(session.id);
        session.counters.addTo(ofEnded);
        notificationsOfEnded += session.notifications();
        if (why.equals(Ending.BAD_HELLO)) {
            badHellos++;
        } else if (!why.equals(Ending.CLOSED) && !why.isKill()) {
            dropped++;
        }
    }

    /** By id. */
    synchronized List<Session> all() {
        return List.copyOf(open.values());
    }

    boolean kill(long id, Optional<Long> by) {
        Optional<Session> victim =
                all().stream().filter(session -> session.id == id).findFirst();
        victim.ifPresent(session -> session.end(Ending.killed(by)));
        return victim.isPresent();
    }

    synchronized void writeStatistics(XmlWriter xml) {
        Counters total = new Counters();
        ofEnded.addTo(total);
        open.values().forEach(session -> session.counters.addTo(total));
        xml.start("statistics")
                .leaf("netconf-start-time", Rfc3339.format(started))
                .leaf("in-bad-hellos", Counters.wrapped(badHellos))
                .leaf("in-sessions", Counters.wrapped(opened))
                .leaf("dropped-sessions", Counters.wrapped(dropped));
        total.writeTo(
                xml,
                notificationsOfEnded
                        + open.values().stream()
                                .mapToLong(Session::notifications)
                                .sum());
        xml.end();
    }
}
