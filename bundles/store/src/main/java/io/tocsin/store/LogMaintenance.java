package io.tocsin.store;

import io.tocsin.store.disk.PrivateFiles;
import io.tocsin.store.segment.LogSegment;
import io.tocsin.store.segment.LogSegments;
import io.tocsin.store.segment.LowMemory;
import io.tocsin.store.segment.SegmentWriter;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The background thread for slow work that appends should not wait for. It syncs and repairs the active segment, looks
 * for deleted files, and applies retention.
 */
final class LogMaintenance implements Runnable {
    private static final Logger LOG = LoggerFactory.getLogger(LogMaintenance.class);
    private static final Duration CHECK_INTERVAL = Duration.ofSeconds(1);

    /**
     * Appends wait for the sync at the end of a segment. Syncing whenever this much is unsynced keeps that wait short.
     */
    private static final int EARLY_SYNC_BYTES = 16 << 20;

    private final LogSegments segments;
    private final SegmentWriter writer;
    private final LogHead head;
    private final Clock clock;
    private final Supplier<LogSettings> settings;
    private final Semaphore wakeUps = new Semaphore(0);
    private volatile boolean stopped;
    private volatile @Nullable String failure;
    private long lastSyncNanos = System.nanoTime();
    private long lastCheckNanos = System.nanoTime();

    LogMaintenance(
            LogSegments segments, SegmentWriter writer, LogHead head, Clock clock, Supplier<LogSettings> settings) {
        this.segments = segments;
        this.writer = writer;
        this.head = head;
        this.clock = clock;
        this.settings = settings;
    }

    /** Wakes the thread if a write has made a sync or retention due. */
    void afterWrite(boolean newSegment) {
        if (newSegment || writer.unsyncedBytes() >= EARLY_SYNC_BYTES) {
            wake();
        }
    }

    void wake() {
        wakeUps.release();
    }

    void stop() {
        stopped = true;
        wake();
    }

    /** Returns why syncing or retention failed in the last round. */
    Optional<String> failure() {
        return Optional.ofNullable(failure);
    }

    @Override
    public void run() {
        Runnable round = this::runRound;
        while (!stopped) {
            LowMemory.retry(round);
        }
    }

    private void runRound() {
        long interval = settings.get().fsync().isZero()
                ? CHECK_INTERVAL.toNanos()
                : settings.get().fsync().toNanos();
        try {
            long untilSync = interval - (System.nanoTime() - lastSyncNanos);
            if (wakeUps.tryAcquire(Math.min(untilSync, CHECK_INTERVAL.toNanos()), TimeUnit.NANOSECONDS)) {
                wakeUps.drainPermits();
            }
        } catch (InterruptedException e) {
            LOG.debug("Only closing the log ends its maintenance", e);
        }
        head.repeatFailedNotification();
        // Retention runs even if the sync fails, since it may free the room that the sync needs.
        String syncFailure = attempt("sync the log", () -> sync(interval));
        String retentionFailure = attempt("remove old segments", this::checkAndTrim);
        failure = syncFailure != null ? syncFailure : retentionFailure;
    }

    private interface Task {
        void run() throws IOException;
    }

    /** Returns the failure as a sentence, or null. Only the first of a run of failures is logged. */
    private @Nullable String attempt(String action, Task task) {
        try {
            task.run();
            return null;
        } catch (IOException | RuntimeException | Error e) {
            String message = "Cannot " + action + ": " + PrivateFiles.describe(e) + ".";
            if (failure == null) {
                LOG.error("{}", message, e);
            }
            return message;
        }
    }

    private void sync(long interval) throws IOException {
        boolean due = System.nanoTime() - lastSyncNanos >= interval;
        if (due) {
            lastSyncNanos = System.nanoTime();
        }
        writer.repairIfNeeded();
        if (due || writer.unsyncedBytes() >= EARLY_SYNC_BYTES) {
            writer.sync();
        }
    }

    private void checkAndTrim() throws IOException {
        if (System.nanoTime() - lastCheckNanos >= CHECK_INTERVAL.toNanos()) {
            lastCheckNanos = System.nanoTime();
            segments.checkForDeletedFiles();
        }
        applyRetention();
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
