package io.tocsin.southbound.device;

import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.log.SourceWriter;
import io.tocsin.protocol.event.NetconfMessage;
import io.tocsin.protocol.event.TocsinEvents;
import io.tocsin.runtime.RateLimit;
import io.tocsin.southbound.resume.Arrival;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;

/** Gathers a device's entries into batches for the log, and knows how far the log is behind. Used on its strand. */
final class BatchingLogWriter {
    private static final long MOST_BACKLOG = 8L << 20;
    private static final long MOST_BACKLOG_OF_ALL = 64L << 20;
    private static final int ENTRY_OVERHEAD = 128;
    private static final int REJECTIONS_A_MINUTE = 100;

    /** Called on any thread. */
    interface Listener {
        /** The log has caught up since {@link #isLagging} was true. */
        void caughtUp();

        void failed(Throwable cause);
    }

    private final CollectorContext shared;
    private final SourceWriter writer;
    private final DeviceCounters tally;
    private final Listener listener;
    private final AtomicLong backlog = new AtomicLong();
    private final RateLimit rejections = new RateLimit(REJECTIONS_A_MINUTE);
    private volatile boolean waiting;
    private List<LogEntry> batch = new ArrayList<>();
    private long batchBytes;
    private CompletableFuture<?> lastAppend = CompletableFuture.completedFuture(true);

    BatchingLogWriter(CollectorContext shared, SourceWriter writer, DeviceCounters tally, Listener listener) {
        this.shared = shared;
        this.writer = writer;
        this.tally = tally;
        this.listener = listener;
    }

    void add(Arrival arrival, String feed) {
        if (arrival.message() instanceof NetconfMessage.Notification event) {
            tally.events++;
            tally.bytes += event.xml().length;
            tally.repaired += event.repaired() ? 1 : 0;
            tally.lastEvent = arrival.received();
            add(event.toEntry(arrival.received(), feed));
        } else if (arrival.message() instanceof NetconfMessage.Malformed bad) {
            reject(bad, arrival.received());
        }
    }

    void add(LogEntry entry) {
        batch.add(entry);
        batchBytes += entry.xml().length + ENTRY_OVERHEAD;
    }

    /** Appends what has been gathered, atomically with the checkpoints that stand after it. */
    @SuppressWarnings("FutureReturnValueIgnored")
    void flush(Map<String, String> checkpoints) {
        tally.publish();
        if (batch.isEmpty() && checkpoints.isEmpty()) {
            return;
        }
        List<LogEntry> entries = batch;
        long bytes = batchBytes + ENTRY_OVERHEAD;
        batch = new ArrayList<>(Math.min(entries.size(), 256));
        batchBytes = 0;
        backlog.addAndGet(bytes);
        shared.backlog().addAndGet(bytes);
        lastAppend = writer.append(entries, checkpoints);
        lastAppend.whenComplete((position, failure) -> {
            shared.backlog().addAndGet(-bytes);
            backlog.addAndGet(-bytes);
            if (failure != null) {
                listener.failed(failure);
            } else if (waiting && !exceeds(MOST_BACKLOG / 2)) {
                waiting = false;
                listener.caughtUp();
            }
        });
    }

    /** Runs an action, on any thread, once all that has been flushed can be read. It never runs if an append fails. */
    @SuppressWarnings("FutureReturnValueIgnored")
    void whenWritten(Runnable action) {
        lastAppend.thenRun(action);
    }

    SourceWriter sourceWriter() {
        return writer;
    }

    /** Whether to stop reading from the device until {@link Listener#caughtUp}. */
    boolean isLagging() {
        if (!exceeds(MOST_BACKLOG)) {
            return false;
        }
        waiting = true;
        // The last append may have completed before it could see the flag.
        return exceeds(MOST_BACKLOG);
    }

    /** When all devices together are too far ahead, each may have one batch under way, so none starves. */
    private boolean exceeds(long most) {
        long own = backlog.get();
        return own > most || (own > 0 && shared.backlog().get() > MOST_BACKLOG_OF_ALL);
    }

    private void reject(NetconfMessage.Malformed bad, Instant now) {
        tally.rejected++;
        if (rejections.take(now)) {
            String rest = rejections.isUsedUp() ? " (further rejections in this minute are only counted)" : "";
            add(TocsinEvents.messageRejected(now, new NetconfMessage.Malformed(bad.reason() + rest, bad.excerpt())));
        }
    }
}
