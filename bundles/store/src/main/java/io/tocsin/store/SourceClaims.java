package io.tocsin.store;

import io.tocsin.api.Position;
import io.tocsin.api.Registration;
import io.tocsin.internal.log.ClaimListener;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.log.SourceWriter;
import io.tocsin.store.segment.BatchDraft;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives each source to its earliest claimant. Claimants are called through the append queue, so their calls never
 * overlap, and a grant comes after all that the previous writer appended.
 */
final class SourceClaims {
    private static final Logger LOG = LoggerFactory.getLogger(SourceClaims.class);

    private final AppendQueue queue;
    private final Map<String, Map<String, String>> checkpoints;
    private final Map<String, Deque<Claim>> bySource = new HashMap<>();

    SourceClaims(AppendQueue queue, Map<String, Map<String, String>> checkpoints) {
        this.queue = queue;
        this.checkpoints = checkpoints;
    }

    synchronized Registration claim(String source, ClaimListener claimant) {
        Claim claim = new Claim(source, claimant);
        Deque<Claim> line = bySource.computeIfAbsent(source, any -> new ArrayDeque<>());
        line.add(claim);
        claim.tell(line.size() == 1);
        return claim;
    }

    /** Tells the owners that the log has closed. The writing thread has ended by now. */
    void denyAll() {
        List<Claim> owners;
        synchronized (this) {
            owners = bySource.values().stream().map(Deque::element).toList();
        }
        owners.forEach(owner -> owner.call(false));
    }

    private synchronized void release(Claim claim) {
        Deque<Claim> line = bySource.get(claim.source);
        if (line == null) {
            return;
        }
        boolean owned = line.element().equals(claim);
        line.remove(claim);
        if (line.isEmpty()) {
            bySource.remove(claim.source);
        } else if (owned) {
            line.element().tell(true);
        }
    }

    private final class Claim implements Registration, SourceWriter {
        private final String source;
        private final ClaimListener claimant;
        private volatile boolean closed;

        Claim(String source, ClaimListener claimant) {
            this.source = source;
            this.claimant = claimant;
        }

        @SuppressWarnings("FutureReturnValueIgnored") // A log that closes first denies its claims by itself.
        void tell(boolean granted) {
            PendingAppend turn = PendingAppend.of(new BatchDraft(source, List.of(), Map.of()));
            turn.result().thenRun(() -> call(granted));
            queue.add(List.of(turn));
        }

        void call(boolean granted) {
            try {
                if (closed) {
                    return;
                }
                if (granted) {
                    claimant.granted(this);
                } else {
                    claimant.denied("");
                }
            } catch (RuntimeException e) {
                LOG.error("A claimant of the log failed", e);
            }
        }

        @Override
        public CompletableFuture<Position> append(List<LogEntry> entries, Map<String, String> feeds) {
            List<PendingAppend> appends = PendingAppend.of(source, entries, feeds);
            synchronized (this) {
                return closed ? AppendQueue.refusal("the claim is closed") : queue.add(appends);
            }
        }

        @Override
        public Optional<String> checkpoint(String feed) {
            return Optional.ofNullable(
                    checkpoints.getOrDefault(source, Map.of()).get(feed));
        }

        @Override
        public String owner() {
            return "";
        }

        @Override
        public void close() {
            synchronized (this) {
                closed = true;
            }
            release(this);
        }
    }
}
