package io.tocsin.kafka.write;

import io.tocsin.api.Position;
import io.tocsin.api.Registration;
import io.tocsin.internal.log.ClaimListener;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.log.SourceWriter;
import io.tocsin.kafka.client.KafkaClientFactory;
import io.tocsin.kafka.read.HeadFollower;
import io.tocsin.kafka.run.KafkaThreads;
import io.tocsin.kafka.topics.CheckpointRecord;
import io.tocsin.kafka.topics.ClusterTopics;
import io.tocsin.kafka.topics.KafkaStateStore;
import io.tocsin.kafka.topics.PartitionOffsets;
import io.tocsin.kafka.topics.TopicLayout;
import io.tocsin.runtime.Deadlines;
import io.tocsin.runtime.Threads;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides who may write a source: the earliest claim on the node that owns the source's partition. Listeners are called
 * on one thread. A grant passes through the queue of the {@link OwnershipEpoch}, so it arrives only after everything
 * that was appended before it has been stored.
 */
public final class PartitionClaims implements SourceOwners, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(PartitionClaims.class);

    /** The table that lists every source that was ever claimed, with the node that has it or an empty text. */
    static final String OWNERS = "owners";

    private final TopicLayout layout;
    private final KafkaStateStore state;
    private final HeadFollower head;
    private final String node;
    private final ExecutorService callbacks =
            Executors.newSingleThreadExecutor(work -> KafkaThreads.named("claims", work));
    private final Map<String, Deque<Claim>> bySource = new HashMap<>();
    private final Map<Integer, OwnershipEpoch> epochs = new HashMap<>();

    public PartitionClaims(ClusterTopics topics, HeadFollower head, String node) {
        this.head = head;
        layout = topics.layout();
        state = topics.state();
        this.node = node;
    }

    public synchronized Registration claim(String source, ClaimListener listener) {
        Claim claim = new Claim(source, listener);
        Deque<Claim> queue = bySource.computeIfAbsent(source, any -> new ArrayDeque<>(1));
        queue.add(claim);
        OwnershipEpoch epoch = epochs.get(claim.partition);
        if (epoch != null && queue.size() == 1) {
            claim.offer(epoch);
        } else {
            claim.deny();
        }
        return claim;
    }

    /** Returns how many partitions this node writes. */
    public synchronized int partitions() {
        return epochs.size();
    }

    @Override
    public synchronized Set<String> claimedWithoutOwner() {
        return bySource.keySet().stream()
                .filter(source -> !epochs.containsKey(layout.partitionOf(source))
                        && ownerOf(source).isEmpty())
                .collect(Collectors.toSet());
    }

    @Override
    public Set<String> ownedElsewhere() {
        return state.cached(OWNERS).keySet().stream()
                .filter(source -> !ownerOf(source).isEmpty())
                .collect(Collectors.toSet());
    }

    synchronized void begin(OwnershipEpoch epoch) {
        epochs.put(epoch.partition(), epoch);
        firstClaimsOf(epoch).forEach(claim -> claim.offer(epoch));
    }

    synchronized void end(OwnershipEpoch epoch) {
        epoch.stopAccepting();
        if (epochs.remove(epoch.partition(), epoch)) {
            firstClaimsOf(epoch).forEach(Claim::deny);
        }
    }

    private Stream<Claim> firstClaimsOf(OwnershipEpoch epoch) {
        return bySource.values().stream().map(Deque::element).filter(claim -> claim.partition == epoch.partition());
    }

    /**
     * Records in the shared state which sources this node has, and tells each denied listener which node has its
     * source. It blocks.
     */
    public void syncOwners() throws IOException {
        state.catchUp();
        Map<String, String> listed = state.cached(OWNERS);
        Map<String, String> changes = new HashMap<>();
        synchronized (this) {
            bySource.forEach((source, queue) -> {
                Claim first = queue.element();
                if (first.epoch == null && !first.reportedOwner.equals(ownerOf(source))) {
                    first.deny();
                } else if (first.epoch != null && !node.equals(listed.get(source))) {
                    changes.put(source, node);
                }
            });
            listed.forEach((source, owner) -> {
                if (!owner.isEmpty()
                        && !bySource.containsKey(source)
                        && epochs.containsKey(layout.partitionOf(source))) {
                    changes.put(source, "");
                }
            });
        }
        state.change(OWNERS, changes, List.of());
    }

    /**
     * Returns the other node that has a source, or an empty text. If the table names this node, that entry is out of
     * date.
     */
    private String ownerOf(String source) {
        String listed = state.cached(OWNERS).getOrDefault(source, "");
        return listed.equals(node) ? "" : listed;
    }

    @Override
    public void close() {
        Threads.stop(callbacks, Deadlines.after(KafkaClientFactory.TIMEOUT));
    }

    private final class Claim implements Registration {
        private final String source;
        private final int partition;
        private final ClaimListener listener;
        private volatile boolean closed;
        private volatile @Nullable OwnershipEpoch epoch;
        private String reportedOwner = "";

        Claim(String source, ClaimListener listener) {
            this.source = source;
            this.listener = listener;
            partition = layout.partitionOf(source);
        }

        @SuppressWarnings("FutureReturnValueIgnored") // An epoch that fails denies its claims by itself.
        void offer(OwnershipEpoch offered) {
            epoch = offered;
            offered.add(PartitionAppend.of(source, List.of(), Map.of()))
                    .thenRun(() -> call(() -> {
                        if (offered.equals(epoch)) {
                            listener.granted(new ClaimWriter(this, offered));
                        }
                    }));
        }

        void deny() {
            String owner = ownerOf(source);
            epoch = null;
            reportedOwner = owner;
            call(() -> listener.denied(owner));
        }

        private void call(Runnable callback) {
            try {
                callbacks.execute(() -> {
                    try {
                        if (!closed) {
                            callback.run();
                        }
                    } catch (RuntimeException e) {
                        LOG.error("A claimant of the log failed", e);
                    }
                });
            } catch (RejectedExecutionException e) {
                LOG.debug("The log is closed, so the claim of {} is not answered", source, e);
            }
        }

        @Override
        public void close() {
            synchronized (this) {
                closed = true;
            }
            synchronized (PartitionClaims.this) {
                Deque<Claim> queue = bySource.get(source);
                if (queue == null || !queue.remove(this)) {
                    return;
                }
                OwnershipEpoch held = epoch;
                if (queue.isEmpty()) {
                    bySource.remove(source);
                } else if (held != null) {
                    queue.element().offer(held);
                }
            }
        }
    }

    private final class ClaimWriter implements SourceWriter {
        private final Claim claim;
        private final OwnershipEpoch epoch;

        ClaimWriter(Claim claim, OwnershipEpoch epoch) {
            this.claim = claim;
            this.epoch = epoch;
        }

        @Override
        public CompletableFuture<Position> append(List<LogEntry> entries, Map<String, String> checkpoints) {
            PartitionAppend append = PartitionAppend.of(claim.source, entries, checkpoints);
            synchronized (claim) {
                return claim.closed ? PartitionAppend.refusal("the claim is closed") : epoch.add(append);
            }
        }

        @Override
        public Optional<String> checkpoint(String feed) {
            return epoch.checkpoint(claim.source, feed).map(CheckpointRecord::text);
        }

        @Override
        public Optional<Position> end(String feed) {
            PartitionOffsets now = head.current();
            long readable = now.offsets()[claim.partition];
            return epoch.checkpoint(claim.source, feed)
                    .flatMap(CheckpointRecord::lastEvent)
                    .map(last -> now.with(claim.partition, Math.min(last.end(), readable))
                            .position());
        }

        @Override
        public String owner() {
            return node;
        }
    }
}
