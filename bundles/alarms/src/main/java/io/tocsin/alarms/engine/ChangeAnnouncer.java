package io.tocsin.alarms.engine;

import io.tocsin.alarms.events.AlarmXml;
import io.tocsin.alarms.table.AlarmRow;
import io.tocsin.api.Position;
import io.tocsin.internal.alarm.AlarmEntries;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.log.LogPage;
import io.tocsin.internal.log.LogReader;
import io.tocsin.internal.log.LogSelection;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.internal.log.SourceWriter;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.runtime.Failures;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;

/**
 * Writes changes to the stream {@code alarms}, each once. A node has one only while it holds the claim on that stream.
 * It begins by reading what its predecessors wrote after the snapshot, and leaves those changes out when the table
 * comes to them again.
 */
final class ChangeAnnouncer {
    private static final int MAX_BATCH = 500;
    private static final long POLL_MILLIS = 100;

    /** On Kafka a change can be readable a moment before its cause, so a predecessor's changes are kept this long. */
    private static final Duration OVERLAP = Duration.ofMinutes(1);

    private final EngineContext context;
    private final SourceWriter writer;
    private final List<AlarmRow> waiting = new ArrayList<>();
    private final Set<AlarmXml.ChangeKey> written = new HashSet<>();
    private final Position start;
    private Instant overlapEnd = Instant.MAX;

    /**
     * Reads the changes after a position that were announced since a time. The claim guarantees that all of the
     * predecessors' writes are readable.
     */
    ChangeAnnouncer(EngineContext context, SourceWriter writer, Position after, Instant since) throws IOException {
        this.context = context;
        this.writer = writer;
        start = after;
        read(context, after, since, written::add);
    }

    /** Returns the severity of each alarm that is active according to the whole stream, by its id. */
    Map<String, String> readLastStatuses() throws IOException {
        Map<String, String> statuses = new HashMap<>();
        read(
                context,
                context.log().tail(),
                Instant.MIN,
                change -> statuses.compute(
                        change.id(),
                        (id, before) -> change.status().equals(AlarmRow.CLEARED) ? null : change.status()));
        return statuses;
    }

    private static void read(EngineContext context, Position after, Instant since, Consumer<AlarmXml.ChangeKey> changes)
            throws IOException {
        Position head = context.log().head();
        LogReader reader =
                context.log().read(after, LogSelection.ofSource(AlarmEntries.CHANGES_SOURCE, since, Instant.MAX));
        LogPage page;
        do {
            context.checkRunning();
            page = reader.next(head);
            try {
                for (LoggedEvent event : page.events()) {
                    changes.accept(AlarmXml.ChangeKey.of(event.entry()));
                }
            } catch (XmlException e) {
                throw new IOException("a stored change cannot be read: " + e.getMessage(), e);
            }
        } while (!page.done());
    }

    void add(AlarmRow change) {
        if (written.isEmpty() || !written.remove(AlarmXml.ChangeKey.of(change))) {
            waiting.add(change);
        }
    }

    /** Returns once all changes are stored. After a failure the table has to be loaded again. */
    void flush() throws IOException {
        for (int from = 0; from < waiting.size(); from += MAX_BATCH) {
            Instant now = context.clock().instant();
            List<LogEntry> batch = waiting.subList(from, Math.min(waiting.size(), from + MAX_BATCH)).stream()
                    .map(change -> AlarmXml.change(change, now))
                    .toList();
            await(writer.append(batch, Map.of()));
            context.announced().addAndGet(batch.size());
        }
        waiting.clear();
    }

    /** Notes that the table has read all that the predecessors can have read, as far as this node can tell. */
    void caughtUp(Instant now) {
        if (overlapEnd.equals(Instant.MAX)) {
            overlapEnd = now.plus(OVERLAP);
        } else if (now.isAfter(overlapEnd)) {
            written.clear();
        }
    }

    /** Returns a position after which all announcements of changes that the table has yet to make will lie. */
    Position position() {
        return written.isEmpty() ? context.log().head() : start;
    }

    private void await(CompletableFuture<Position> append) throws IOException {
        while (true) {
            try {
                append.get(POLL_MILLIS, TimeUnit.MILLISECONDS);
                return;
            } catch (TimeoutException e) {
                context.checkRunning();
            } catch (ExecutionException e) {
                throw new IOException(
                        "changes cannot be stored: " + Failures.rootCause(e).getMessage(), e);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new InterruptedIOException("Tocsin is stopping");
            }
        }
    }
}
