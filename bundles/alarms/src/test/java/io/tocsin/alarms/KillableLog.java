package io.tocsin.alarms;

import io.tocsin.api.Position;
import io.tocsin.api.Registration;
import io.tocsin.internal.log.ClaimListener;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.log.LogPage;
import io.tocsin.internal.log.LogReader;
import io.tocsin.internal.log.LogSelection;
import io.tocsin.internal.log.LogStatus;
import io.tocsin.internal.log.SourceWriter;
import io.tocsin.internal.log.StateStore;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** A log as one process sees it. Once that is killed, none of its writes happens, and the last may be cut short. */
final class KillableLog implements EventLog {
    final AtomicLong eventsRead = new AtomicLong();
    private final EventLog log;
    private final AtomicInteger writesLeft = new AtomicInteger(Integer.MAX_VALUE);

    KillableLog(EventLog log) {
        this.log = log;
    }

    /** Each change that is appended counts as a write, and so does each change of the state. */
    void killAfter(int writes) {
        writesLeft.set(writes);
    }

    private boolean mayWrite() {
        return writesLeft.getAndDecrement() > 0;
    }

    private void requireAlive() throws IOException {
        if (!mayWrite()) {
            throw new IOException("killed");
        }
    }

    @Override
    public Registration claim(String source, ClaimListener listener) {
        return log.claim(source, new ClaimListener() {
            @Override
            public void granted(SourceWriter writer) {
                listener.granted(killable(writer));
            }

            @Override
            public void denied(String owner) {
                listener.denied(owner);
            }
        });
    }

    private SourceWriter killable(SourceWriter writer) {
        return new SourceWriter() {
            @Override
            public CompletableFuture<Position> append(List<LogEntry> entries, Map<String, String> checkpoints) {
                List<LogEntry> written =
                        entries.stream().takeWhile(entry -> mayWrite()).toList();
                return writer.append(written, checkpoints)
                        .thenCompose(end -> written.size() == entries.size()
                                ? CompletableFuture.completedFuture(end)
                                : CompletableFuture.failedFuture(new IOException("killed")));
            }

            @Override
            public Optional<String> checkpoint(String feed) {
                return writer.checkpoint(feed);
            }

            @Override
            public String owner() {
                return writer.owner();
            }
        };
    }

    @Override
    public StateStore state() {
        return new StateStore() {
            @Override
            public Optional<String> get(String table, String key) throws IOException {
                return log.state().get(table, key);
            }

            @Override
            public Map<String, String> all(String table) throws IOException {
                return log.state().all(table);
            }

            @Override
            public void put(String table, String key, String value) throws IOException {
                requireAlive();
                log.state().put(table, key, value);
            }

            @Override
            public void remove(String table, String key) throws IOException {
                requireAlive();
                log.state().remove(table, key);
            }
        };
    }

    @Override
    public LogReader read(Position after, LogSelection selection) {
        LogReader reader = log.read(after, selection);
        return until -> {
            LogPage page = reader.next(until);
            eventsRead.addAndGet(page.events().size());
            return page;
        };
    }

    @Override
    public CompletableFuture<Position> append(String source, List<LogEntry> entries) {
        return log.append(source, entries);
    }

    @Override
    public Position head() {
        return log.head();
    }

    @Override
    public Position tail() {
        return log.tail();
    }

    @Override
    public Position rewind(Position from, Position floor, int events) throws IOException {
        return log.rewind(from, floor, events);
    }

    @Override
    public Position beforeEvent(Position position) throws IOException {
        return log.beforeEvent(position);
    }

    @Override
    public Registration onAppend(Runnable listener) {
        return log.onAppend(listener);
    }

    @Override
    public LogStatus status() {
        return log.status();
    }
}
