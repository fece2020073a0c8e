package io.tocsin.southbound.device;

import io.tocsin.internal.filter.CompiledFilter;
import io.tocsin.internal.filter.Verdict;
import io.tocsin.internal.log.Entry;
import io.tocsin.internal.log.SourceWriter;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.event.Message;
import io.tocsin.protocol.event.OwnEvents;
import io.tocsin.southbound.resume.Arrival;
import io.tocsin.southbound.resume.Ledger;
import io.tocsin.southbound.run.Quota;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;

/** Gathers a device's entries into batches for the log, and knows how far the log is behind. Used on its strand. */
final class Journal {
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

    private final Shared shared;
    private final SourceWriter writer;
    private final Tally tally;
    private final Listener listener;
    private final AtomicLong backlog = new AtomicLong();
    private final Quota rejections = new Quota(REJECTIONS_A_MINUTE);
    private volatile boolean waiting;
    private List<Entry> batch = new ArrayList<>();
    private long batchBytes;

    Journal(Shared shared, SourceWriter writer, Tally tally, Listener listener) {
        this.shared = shared;
        this.writer = writer;
        this.tally = tally;
        this.listener = listener;
    }

    /** Where a stream's ledger puts things. */
    Ledger.Sink sink(String stream, Optional<CompiledFilter> filter) {
        return new Ledger.Sink() {
            @Override
            public void store(Arrival event) {
                if (filter.isEmpty() || passes(filter.get(), event)) {
                    add(event, stream);
                }
            }

            @Override
            public void missed(Instant from, String reason) {
                tally.gaps++;
                Instant now = shared.clock().instant();
                add(OwnEvents.eventsMissed(now, from, now, "stream " + Texts.quote(stream) + ": " + reason));
            }

            @Override
            public void repeated(long count) {
                tally.repeats += count;
            }
        };
    }

    void add(Arrival arrival, String feed) {
        if (arrival.message() instanceof Message.Notification event) {
            tally.events++;
            tally.bytes += event.xml().length;
            tally.repaired += event.repaired() ? 1 : 0;
            tally.lastEvent = arrival.received();
            add(event.toEntry(arrival.received(), feed));
        } else if (arrival.message() instanceof Message.Malformed bad) {
            reject(bad, arrival.received());
        }
    }

    void add(Entry entry) {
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
        List<Entry> entries = batch;
        long bytes = batchBytes + ENTRY_OVERHEAD;
        batch = new ArrayList<>(Math.min(entries.size(), 256));
        batchBytes = 0;
        backlog.addAndGet(bytes);
        shared.backlog().addAndGet(bytes);
        writer.append(entries, checkpoints).whenComplete((position, failure) -> {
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

    /** An event that the filter cannot decide is kept: dropping it here would lose it for good. */
    private boolean passes(CompiledFilter filter, Arrival arrival) {
        return !(arrival.message() instanceof Message.Notification event)
                || filter.test(shared.filters().candidate(event.xml())) != Verdict.DROP;
    }

    private void reject(Message.Malformed bad, Instant now) {
        tally.rejected++;
        if (rejections.take(now)) {
            String rest = rejections.isUsedUp() ? " (further rejections in this minute are only counted)" : "";
            add(OwnEvents.messageRejected(now, new Message.Malformed(bad.reason() + rest, bad.excerpt())));
        }
    }
}
