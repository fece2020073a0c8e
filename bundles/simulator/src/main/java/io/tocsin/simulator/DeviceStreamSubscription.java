package io.tocsin.simulator;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** A subscription to an event stream: a cursor in the replay log. */
final class DeviceStreamSubscription extends DeviceSubscription {
    /** What was asked for. */
    record Terms(String stream, Optional<DeviceFilter> filter, Optional<Instant> start, Optional<Instant> stop) {}

    private final Terms terms;
    private final ReplayLog log;
    private final long firstLive;
    private long cursor;
    private boolean replaying;

    DeviceStreamSubscription(DeviceAgent agent, AgentSession session, DeviceDialect dialect, Terms terms) {
        super(agent, session, dialect);
        this.terms = terms;
        log = agent.log();
        firstLive = log.head();
        replaying = terms.start().isPresent();
        cursor = replaying ? log.oldest() : firstLive;
    }

    @Override
    long cursor() {
        return cursor;
    }

    @Override
    void skipMissed() {
        cursor = log.head();
    }

    @Override
    void sendDue() {
        if (log.hasDropped(cursor)) {
            session.end();
            return;
        }
        while (session.hasRoom()) {
            if (replaying && cursor >= firstLive) {
                endReplay();
            } else if (cursor < log.head()) {
                offer(log.get(cursor++));
            } else if (!terms.stream().equals(SimulatedDevice.DEFAULT_STREAM) || !agent.continueFlood()) {
                terms.stop().ifPresent(this::stopAt);
                return;
            }
        }
    }

    private void endReplay() {
        replaying = false;
        if (!agent.profile().has(Quirk.NO_REPLAY_MARKER)) {
            announce(dialect == DeviceDialect.RFC_5277 ? "replayComplete" : "replay-completed", "");
        }
    }

    private void offer(ReplayLog.Entry entry) {
        boolean early = replaying && entry.time().isBefore(terms.start().orElseThrow());
        boolean late =
                terms.stop().isPresent() && entry.time().isAfter(terms.stop().get());
        if (!early && !late && entry.stream().equals(terms.stream())) {
            byte[] message = entry.message().get();
            if (terms.filter().isEmpty() || terms.filter().get().passes(message)) {
                session.send(message);
            }
        }
    }

    private void stopAt(Instant stop) {
        Duration left = Duration.between(agent.now(), stop);
        if (left.isNegative()) {
            complete("");
        } else {
            wakeAfter(left.plusMillis(1));
        }
    }
}
