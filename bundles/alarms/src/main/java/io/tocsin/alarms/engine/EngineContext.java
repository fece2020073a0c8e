package io.tocsin.alarms.engine;

import io.tocsin.internal.log.EventLog;
import io.tocsin.runtime.RecentFailures;
import java.io.InterruptedIOException;
import java.time.Clock;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

/**
 * What the parts of the engine share.
 *
 * @param failures troubles that cost single events, or an old snapshot
 * @param announced counts the changes that this node has written
 * @param stopping is set when the engine is told to stop
 */
record EngineContext(
        EventLog log,
        SnapshotStore snapshots,
        Clock clock,
        RecentFailures failures,
        AtomicLong announced,
        AtomicBoolean stopping) {
    /** Ends long work when the engine stops. */
    void checkRunning() throws InterruptedIOException {
        if (stopping.get()) {
            throw new InterruptedIOException("Tocsin is stopping");
        }
    }
}
