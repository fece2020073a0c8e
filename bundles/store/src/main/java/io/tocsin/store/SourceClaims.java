package io.tocsin.store;

import io.tocsin.api.Position;
import io.tocsin.api.Registration;
import io.tocsin.internal.log.ClaimListener;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.log.SourceWriter;
import io.tocsin.store.segment.BatchDraft;
import io.tocsin.store.segment.SegmentWriter;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Grants each source to the earliest of its claims. Listeners are called on the writing thread, in the order of the
 * append queue. Their calls therefore never overlap, and a grant comes after everything that the previous writer
 * appended.
 */
final class SourceClaims {
    private static final Logger LOG = LoggerFactory.getLogger(SourceClaims.class);

    private final AppendQueue queue;
    private final SegmentWriter writer;
    private final Map<String, Deque<Claim>> claimsBySource = new HashMap<>();

    SourceClaims(AppendQueue queue, SegmentWriter writer) {
        this.queue = queue;
        this.writer = writer;
    }

    synchronized Registration claim(String source, ClaimListener listener) {
        Claim claim = new Claim(source, listener);
        Deque<Claim> claimsInOrder = claimsBySource.computeIfAbsent(source, key -> new ArrayDeque<>());
        claimsInOrder.add(claim);
        claim.scheduleNotification(claimsInOrder.size() == 1);
        return claim;
    }

    /** Tells the owners that the log has closed. The writing thread has ended by now. */
    void denyAll() {
        List<Claim> owners;
        synchronized (this) {
            owners = claimsBySource.values().stream().map(Deque::element).toList();
        }
        owners.forEach(owner -> owner.notifyListener(false));
    }

    /** Takes every source from its owner and grants it again, so that the owner resumes from the checkpoints. */
    synchronized void regrantAll() {
        claimsBySource.values().stream().map(Deque::element).forEach(Claim::regrant);
    }

    private synchronized void release(Claim claim) {
        Deque<Claim> claimsInOrder = claimsBySource.get(claim.source);
        if (claimsInOrder == null) {
            return;
        }
        boolean owned = claimsInOrder.element().equals(claim);
        claimsInOrder.remove(claim);
        if (claimsInOrder.isEmpty()) {
            claimsBySource.remove(claim.source);
        } else if (owned) {
            claimsInOrder.element().scheduleNotification(true);
        }
    }

    private final class Claim implements Registration {
        private final String source;
        private final ClaimListener listener;
        private volatile boolean closed;
        private @Nullable Grant grant;

        Claim(String source, ClaimListener listener) {
            this.source = source;
            this.listener = listener;
        }

        void scheduleNotification(boolean granted) {
            onWritingThread(() -> notifyListener(granted));
        }

        /** The new grant is queued after the denial, and so after all that the old writer appended. */
        void regrant() {
            onWritingThread(() -> {
                if (hasOutdatedGrant()) {
                    notifyListener(false);
                    scheduleNotification(true);
                }
            });
        }

        private synchronized boolean hasOutdatedGrant() {
            return grant != null && grant.rollbacks != writer.rollbacks();
        }

        @SuppressWarnings("FutureReturnValueIgnored") // A log that closes first denies its claims by itself.
        private void onWritingThread(Runnable action) {
            PendingAppend marker = PendingAppend.of(new BatchDraft(source, List.of(), Map.of()));
            marker.result().thenRun(action);
            queue.add(List.of(marker));
        }

        void notifyListener(boolean granted) {
            try {
                Grant next = granted ? new Grant(this) : null;
                synchronized (this) {
                    if (closed) {
                        return;
                    }
                    grant = next;
                }
                if (next != null) {
                    listener.granted(next);
                } else {
                    listener.denied("");
                }
            } catch (RuntimeException | Error e) {
                LOG.error("A claimant of the log failed", e);
            }
        }

        synchronized CompletableFuture<Position> add(Grant from, List<PendingAppend> appends) {
            if (closed) {
                return AppendQueue.refused("the claim is closed");
            }
            return from.equals(grant) ? queue.add(appends) : AppendQueue.refused("the claim has been denied");
        }

        @Override
        public void close() {
            synchronized (this) {
                closed = true;
            }
            release(this);
        }
    }

    /** The right to write a source, from one grant until the next denial. */
    private final class Grant implements SourceWriter {
        private final Claim claim;
        private final int rollbacks = writer.rollbacks();

        Grant(Claim claim) {
            this.claim = claim;
        }

        @Override
        public CompletableFuture<Position> append(List<LogEntry> entries, Map<String, String> feeds) {
            return claim.add(this, PendingAppend.of(claim.source, entries, feeds, rollbacks));
        }

        @Override
        public Optional<String> checkpoint(String feed) {
            return Optional.ofNullable(
                    writer.checkpoints().getOrDefault(claim.source, Map.of()).get(feed));
        }

        @Override
        public String owner() {
            return "";
        }
    }
}
