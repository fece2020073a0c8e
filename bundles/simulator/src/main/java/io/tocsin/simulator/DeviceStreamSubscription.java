package io.tocsin.simulator;

import java.time.Duration;
import java.time.Instant;
import java.util.Iterator;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A subscription to an event stream. It sends the replay, if one was asked for, and then the live events. */
final class DeviceStreamSubscription extends DeviceSubscription {
    /** What the client asked for. */
    record Terms(String stream, Optional<DeviceFilter> filter, Optional<Instant> start, Optional<Instant> stop) {}

    private final Terms terms;
    private final LiveEventBuffer liveEvents;
    private long cursor;

    /** The rest of the replay, or null if no replay is in progress. */
    private @Nullable Iterator<DeviceEvent> replay;

    private int replayedEvents;

    DeviceStreamSubscription(DeviceAgent agent, AgentSession session, DeviceDialect dialect, Terms terms) {
        super(agent, session, dialect);
        this.terms = terms;
        liveEvents = agent.liveEvents();
        cursor = liveEvents.head();
        replay = terms.start()
                .map(start -> agent.log().replayFrom(start).iterator())
                .orElse(null);
    }

    @Override
    long cursor() {
        return cursor;
    }

    @Override
    void skipMissed() {
        cursor = liveEvents.head();
        if (replay != null) {
            endReplay();
        }
    }

    @Override
    void sendDue() {
        if (liveEvents.hasDropped(cursor)) {
            session.end();
            return;
        }
        while (session.hasRoom()) {
            if (replay != null) {
                continueReplay(replay);
            } else if (cursor < liveEvents.head()) {
                sendIfSelected(liveEvents.get(cursor++));
            } else if (!terms.stream().equals(SimulatedDevice.DEFAULT_STREAM) || !agent.continueFlood()) {
                terms.stop().ifPresent(this::stopAt);
                return;
            }
        }
    }

    private void continueReplay(Iterator<DeviceEvent> remaining) {
        Optional<Runnable> cut = agent.takeReplayCut(remaining.hasNext() ? replayedEvents : Integer.MAX_VALUE);
        if (cut.isPresent()) {
            session.stopSendingThen(cut.get());
        } else if (!remaining.hasNext()) {
            endReplay();
        } else if (sendIfSelected(remaining.next())) {
            replayedEvents++;
        }
    }

    private void endReplay() {
        replay = null;
        if (!agent.profile().has(Quirk.NO_REPLAY_MARKER) && !agent.profile().has(Quirk.IGNORES_START_TIME)) {
            sendControlNotification(dialect == DeviceDialect.RFC_5277 ? "replayComplete" : "replay-completed", "");
        }
    }

    private boolean sendIfSelected(DeviceEvent event) {
        boolean afterStop =
                terms.stop().isPresent() && event.time().isAfter(terms.stop().get());
        if (afterStop || !event.isIn(terms.stream())) {
            return false;
        }
        byte[] message = event.message().get();
        if (terms.filter().isPresent() && !terms.filter().get().passes(message)) {
            return false;
        }
        session.send(event.raw() ? message : format.apply(message, event.time()));
        return true;
    }

    private void stopAt(Instant stop) {
        Duration remaining = Duration.between(agent.now(), stop);
        if (remaining.isNegative()) {
            complete("");
        } else {
            wakeAfter(remaining.plusMillis(1));
        }
    }
}
