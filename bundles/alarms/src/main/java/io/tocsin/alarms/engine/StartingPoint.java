package io.tocsin.alarms.engine;

import io.tocsin.alarms.rules.RuleSet;
import io.tocsin.alarms.table.AlarmTable;
import io.tocsin.api.Position;
import io.tocsin.api.RefusedException;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.LogSelection;
import io.tocsin.internal.log.LoggedEvent;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * A snapshot, and where in the log to go on from it.
 *
 * @param time no event that the snapshot holds arrived later than this
 * @param announced where to look for the announcements of later changes
 * @param skipThrough events that arrived up to this time are in the snapshot already
 */
record StartingPoint(Snapshot snapshot, Instant time, Position position, Position announced, Instant skipThrough) {
    /** Returns an empty table at a position. */
    static StartingPoint empty(RuleSet rules, Position position, Instant time) {
        return new StartingPoint(
                new Snapshot(rules, new AlarmTable(rules.limits()), List.of()), time, position, position, Instant.MIN);
    }

    /** Loads the newest whole snapshot that holds no event later than a time. */
    static Optional<StartingPoint> load(EngineContext context, Instant notAfter) throws IOException {
        List<SnapshotStore.Entry> index = context.snapshots().index();
        for (int i = index.size() - 1; i >= 0; i--) {
            SnapshotStore.Entry entry = index.get(i);
            try {
                if (!entry.time().isAfter(notAfter)) {
                    return Optional.of(of(context.snapshots().load(entry), entry, context.log()));
                }
            } catch (SnapshotStore.DamagedException e) {
                if (!context.snapshots().index().contains(entry)) {
                    // It was replaced while it was being read.
                    return load(context, notAfter);
                }
                context.failures()
                        .add("A snapshot of the alarms is damaged, so the log is read from further back: "
                                + e.getMessage());
            }
        }
        return Optional.empty();
    }

    private static StartingPoint of(Snapshot snapshot, SnapshotStore.Entry entry, EventLog log) {
        try {
            log.read(entry.position(), LogSelection.ALL);
            return new StartingPoint(snapshot, entry.time(), entry.position(), entry.announced(), Instant.MIN);
        } catch (RefusedException ofAnotherLog) {
            // The events and the state were copied from the embedded log to Kafka, where only their times still hold.
            return new StartingPoint(snapshot, entry.time(), log.tail(), log.tail(), entry.time());
        }
    }

    /** Returns whether the snapshot holds an event already. */
    boolean holds(LoggedEvent event) {
        return !event.receivedTime().isAfter(skipThrough);
    }
}
