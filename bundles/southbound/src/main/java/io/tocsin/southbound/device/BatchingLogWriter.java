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

/**
 * Gathers a device's entries into batches for the log, and knows how far the log is behind. It is used on the device's
 * executor.
 */
final class BatchingLogWriter {
    private static final long MAX_BACKLOG_BYTES = 8L << 20;
    private static final long MAX_FLEET_BACKLOG_BYTES = 64L << 20;
    private static final int ENTRY_OVERHEAD = 128;
    private static final int REJECTIONS_A_MINUTE = 100;

    /** Called on any thread. */
    interface Listener {
        /** An event of the device has joined the batch. Only this call is always made on the device's executor. */
        default void eventReceived(LogEntry event) {}

        /** The log has caught up since {@link #isLagging} was true. */
        void caughtUp();

        void failed(Throwable cause);
    }

    private final CollectorContext context;
    private final SourceWriter writer;
    private final DeviceCounters counters;
    private final Listener listener;
    private final AtomicLong backlog = new AtomicLong();
    private final RateLimit rejections = new RateLimit(REJECTIONS_A_MINUTE);
    private volatile boolean waiting;
    private List<LogEntry> batch = new ArrayList<>();
    private long batchBytes;
    private CompletableFuture<?> lastAppend = CompletableFuture.completedFuture(true);

    BatchingLogWriter(CollectorContext context, SourceWriter writer, DeviceCounters counters, Listener listener) {
        this.context = context;
        this.writer = writer;
        this.counters = counters;
        this.listener = listener;
    }

    void add(Arrival arrival, String feed) {
        if (arrival.message() instanceof NetconfMessage.Notification event) {
            counters.events++;
            counters.bytes += event.xml().length;
            counters.repaired += event.repaired() ? 1 : 0;
            counters.lastEvent = arrival.received();
            LogEntry entry = event.toEntry(arrival.received(), feed);
            add(entry);
            listener.eventReceived(entry);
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
        counters.publish();
        if (batch.isEmpty() && checkpoints.isEmpty()) {
            return;
        }
        List<LogEntry> entries = batch;
        long bytes = batchBytes + ENTRY_OVERHEAD;
        batch = new ArrayList<>(Math.min(entries.size(), 256));
        batchBytes = 0;
        backlog.addAndGet(bytes);
        context.backlog().addAndGet(bytes);
        long eventCount = counters.events;
        lastAppend = writer.append(entries, checkpoints);
        lastAppend.whenComplete((position, failure) -> {
            context.backlog().addAndGet(-bytes);
            backlog.addAndGet(-bytes);
            if (failure != null) {
                listener.failed(failure);
                return;
            }
            counters.written(eventCount);
            if (waiting && !exceeds(MAX_BACKLOG_BYTES / 2)) {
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

    /** Whether anything waits for the log. Any thread may ask. */
    boolean hasBacklog() {
        return backlog.get() > 0;
    }

    /** Whether to stop reading from the device until {@link Listener#caughtUp}. */
    boolean isLagging() {
        if (!exceeds(MAX_BACKLOG_BYTES)) {
            return false;
        }
        waiting = true;
        // The last append may have completed before it could see the flag.
        return exceeds(MAX_BACKLOG_BYTES);
    }

    /** When all devices together are too far ahead, each may have one batch under way, so none starves. */
    private boolean exceeds(long limit) {
        long own = backlog.get();
        return own > limit || (own > 0 && context.backlog().get() > MAX_FLEET_BACKLOG_BYTES);
    }

    private void reject(NetconfMessage.Malformed bad, Instant now) {
        counters.rejected++;
        if (rejections.take(now)) {
            String rest = rejections.isUsedUp() ? " (further rejections in this minute are only counted)" : "";
            add(TocsinEvents.messageRejected(now, new NetconfMessage.Malformed(bad.reason() + rest, bad.excerpt())));
        }
    }
}
