package io.tocsin.store;

import io.tocsin.store.disk.PrivateFiles;
import io.tocsin.store.segment.LogSegment;
import io.tocsin.store.segment.LogSegments;
import io.tocsin.store.segment.SegmentWriter;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The thread for the slow work that appends should not wait for: syncing, and retention. */
final class LogMaintenance implements Runnable {
    private static final Logger LOG = LoggerFactory.getLogger(LogMaintenance.class);
    private static final Duration TICK = Duration.ofSeconds(1);

    /** Syncing early keeps short the one sync that appends do wait for, at the end of a segment. */
    private static final int EARLY_SYNC_BYTES = 16 << 20;

    private final LogSegments segments;
    private final SegmentWriter writer;
    private final Clock clock;
    private final Supplier<LogSettings> settings;
    private final Semaphore calls = new Semaphore(0);
    private volatile boolean stopped;

    LogMaintenance(LogSegments segments, SegmentWriter writer, Clock clock, Supplier<LogSettings> settings) {
        this.segments = segments;
        this.writer = writer;
        this.clock = clock;
        this.settings = settings;
    }

    /** Told after each write. */
    void written(boolean newSegment) {
        if (newSegment || writer.unsyncedBytes() >= EARLY_SYNC_BYTES) {
            wake();
        }
    }

    void wake() {
        calls.release();
    }

    void stop() {
        stopped = true;
        wake();
    }

    @Override
    public void run() {
        long synced = System.nanoTime();
        boolean failing = false;
        while (!stopped) {
            try {
                long interval = settings.get().fsync().isZero()
                        ? TICK.toNanos()
                        : settings.get().fsync().toNanos();
                long untilSync = interval - (System.nanoTime() - synced);
                if (calls.tryAcquire(Math.min(untilSync, TICK.toNanos()), TimeUnit.NANOSECONDS)) {
                    calls.drainPermits();
                }
                if (System.nanoTime() - synced >= interval || writer.unsyncedBytes() >= EARLY_SYNC_BYTES) {
                    synced = System.nanoTime();
                    writer.sync();
                }
                applyRetention();
                failing = false;
            } catch (IOException | RuntimeException e) {
                if (!failing) {
                    LOG.error("Cannot sync or trim the log: {}", PrivateFiles.describe(e));
                }
                failing = true;
            } catch (InterruptedException e) {
                LOG.debug("Only closing the log ends its keeper", e);
            }
        }
    }

    /** Removes the oldest segments while they are too old or the log is too large. */
    synchronized void applyRetention() throws IOException {
        LogSettings limits = settings.get();
        Instant oldestKept = clock.instant().minus(limits.retentionAge());
        for (LogSegment oldest = segments.oldest(); oldest != null && !stopped; oldest = segments.oldest()) {
            boolean newest = segments.after(oldest.id()) == null;
            boolean tooOld = oldest.summary().lastWritten().isBefore(oldestKept);
            if (newest && tooOld && oldest.summary().events() > 0) {
                // The newest segment holds the checkpoints, so it can go only once it has a successor.
                writer.roll();
            } else if (!newest && (tooOld || segments.bytesWhenFull(limits.segmentBytes()) > limits.retentionSize())) {
                segments.remove(oldest);
            } else {
                return;
            }
        }
    }
}
