package io.tocsin.southbound;

import io.tocsin.api.Position;
import io.tocsin.api.Registration;
import io.tocsin.internal.log.ClaimListener;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.log.LogReader;
import io.tocsin.internal.log.LogSelection;
import io.tocsin.internal.log.LogStatus;
import io.tocsin.internal.log.SourceWriter;
import io.tocsin.internal.log.StateStore;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** Wraps a log, so that a test can hold up its writes, as a full disk does, and move its grants, as a cluster does. */
final class ControllableLog implements EventLog {
    private final EventLog log;
    private final Map<String, ClaimListener> claimants = new ConcurrentHashMap<>();
    private final Map<String, Registration> claims = new ConcurrentHashMap<>();
    private final List<Runnable> waiting = new ArrayList<>();
    private long waitingBytes;
    private boolean held;
    private volatile String problem;
    private Error nextError;
    private volatile Runnable beforeClaim = () -> {};

    ControllableLog(EventLog log) {
        this.log = log;
    }

    /** Makes the next append of an event throw. */
    synchronized void throwOnce(Error error) {
        nextError = error;
    }

    void beforeClaim(Runnable action) {
        beforeClaim = action;
    }

    synchronized void holdWrites(String cause) {
        holdWrites();
        problem = cause;
    }

    synchronized void holdWrites() {
        held = true;
    }

    synchronized void releaseWrites() {
        held = false;
        problem = null;
        waiting.forEach(Runnable::run);
        waiting.clear();
        waitingBytes = 0;
    }

    synchronized long waitingBytes() {
        return waitingBytes;
    }

    /** Takes a source from its claimant, whose further appends fail. */
    void moveAway(String source, String owner) {
        claims.get(source).close();
        claimants.get(source).denied(owner);
    }

    void moveBack(String source) {
        claim(source, claimants.get(source));
    }

    @Override
    public Registration claim(String source, ClaimListener claimant) {
        beforeClaim.run();
        Registration claim = log.claim(source, new ClaimListener() {
            @Override
            public void granted(SourceWriter writer) {
                claimant.granted(new Writer(writer));
            }

            @Override
            public void denied(String owner) {
                claimant.denied(owner);
            }
        });
        claimants.put(source, claimant);
        claims.put(source, claim);
        return claim;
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
    public Position rewind(Position from, Position floor, int events) throws IOException {
        return log.rewind(from, floor, events);
    }

    @Override
    public Position beforeEvent(Position position) throws IOException {
        return log.beforeEvent(position);
    }

    @Override
    public Position tail() {
        return log.tail();
    }

    @Override
    public LogReader read(Position after, LogSelection selection) {
        return log.read(after, selection);
    }

    @Override
    public Registration onAppend(Runnable listener) {
        return log.onAppend(listener);
    }

    @Override
    public StateStore state() {
        return log.state();
    }

    @Override
    public LogStatus status() {
        LogStatus real = log.status();
        return problem == null
                ? real
                : new LogStatus(
                        real.location(),
                        real.created(),
                        real.aged(),
                        real.events(),
                        real.bytes(),
                        real.maxBytes(),
                        real.appended(),
                        real.damagedBatches(),
                        Optional.of(problem));
    }

    private final class Writer implements SourceWriter {
        private final SourceWriter writer;

        Writer(SourceWriter writer) {
            this.writer = writer;
        }

        @Override
        public CompletableFuture<Position> append(List<LogEntry> entries, Map<String, String> checkpoints) {
            synchronized (ControllableLog.this) {
                if (nextError != null && !entries.isEmpty()) {
                    Error error = nextError;
                    nextError = null;
                    throw error;
                }
                if (!held) {
                    return writer.append(entries, checkpoints);
                }
                CompletableFuture<Void> turn = new CompletableFuture<>();
                waiting.add(() -> turn.complete(null));
                waitingBytes +=
                        entries.stream().mapToLong(entry -> entry.xml().length).sum();
                return turn.thenCompose(unused -> writer.append(entries, checkpoints));
            }
        }

        @Override
        public Optional<String> checkpoint(String feed) {
            return writer.checkpoint(feed);
        }

        @Override
        public String owner() {
            return writer.owner();
        }
    }
}
