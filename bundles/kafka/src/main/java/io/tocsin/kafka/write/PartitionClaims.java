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
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives each source to its earliest claimant on the node that owns its partition. Claimants are called on one thread,
 * and a grant goes through the term's queue, so it comes after all that was appended before.
 */
public final class PartitionClaims implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(PartitionClaims.class);

    /** The table that lists every source that was ever claimed, with the node that has it or an empty text. */
    static final String OWNERS = "owners";

    private final TopicLayout layout;
    private final KafkaStateStore state;
    private final HeadFollower head;
    private final String node;
    private final ExecutorService calls = Executors.newSingleThreadExecutor(work -> KafkaThreads.named("claims", work));
    private final Map<String, Deque<Claim>> bySource = new HashMap<>();
    private final Map<Integer, OwnershipEpoch> terms = new HashMap<>();

    public PartitionClaims(ClusterTopics topics, HeadFollower head, String node) {
        this.head = head;
        layout = topics.layout();
        state = topics.state();
        this.node = node;
    }

    public synchronized Registration claim(String source, ClaimListener claimant) {
        Claim claim = new Claim(source, claimant);
        Deque<Claim> line = bySource.computeIfAbsent(source, any -> new ArrayDeque<>(1));
        line.add(claim);
        OwnershipEpoch term = terms.get(claim.partition);
        if (term != null && line.size() == 1) {
            claim.offer(term);
        } else {
            claim.deny();
        }
        return claim;
    }

    /** How many partitions this node writes. */
    public synchronized int partitions() {
        return terms.size();
    }

    synchronized void begin(OwnershipEpoch term) {
        terms.put(term.partition(), term);
        firstClaimsOf(term).forEach(claim -> claim.offer(term));
    }

    synchronized void end(OwnershipEpoch term) {
        term.seal();
        if (terms.remove(term.partition(), term)) {
            firstClaimsOf(term).forEach(Claim::deny);
        }
    }

    private Stream<Claim> firstClaimsOf(OwnershipEpoch term) {
        return bySource.values().stream().map(Deque::element).filter(claim -> claim.partition == term.partition());
    }

    /** Tells the cluster which sources this node has, and tells the denied claimants who has theirs. Blocks. */
    public void exchangeOwners() throws IOException {
        state.catchUp();
        Map<String, String> listed = state.known(OWNERS);
        Map<String, String> gained = new HashMap<>();
        synchronized (this) {
            bySource.forEach((source, line) -> {
                Claim first = line.element();
                if (first.term == null && !first.toldOwner.equals(ownerOf(source))) {
                    first.deny();
                } else if (first.term != null && !node.equals(listed.get(source))) {
                    gained.put(source, node);
                }
            });
            listed.forEach((source, owner) -> {
                if (!owner.isEmpty()
                        && !bySource.containsKey(source)
                        && terms.containsKey(layout.partitionOf(source))) {
                    gained.put(source, "");
                }
            });
        }
        state.change(OWNERS, gained, List.of());
    }

    /** This node's own name on a source that it does not have is left over from before. */
    private String ownerOf(String source) {
        String listed = state.known(OWNERS).getOrDefault(source, "");
        return listed.equals(node) ? "" : listed;
    }

    @Override
    public void close() {
        Threads.stop(calls, Deadlines.after(KafkaClientFactory.PATIENCE));
    }

    private final class Claim implements Registration {
        private final String source;
        private final int partition;
        private final ClaimListener claimant;
        private volatile boolean closed;
        private volatile @Nullable OwnershipEpoch term;
        private String toldOwner = "";

        Claim(String source, ClaimListener claimant) {
            this.source = source;
            this.claimant = claimant;
            partition = layout.partitionOf(source);
        }

        @SuppressWarnings("FutureReturnValueIgnored") // A term that fails denies its claims by itself.
        void offer(OwnershipEpoch offered) {
            term = offered;
            offered.add(PartitionAppend.of(source, List.of(), Map.of()))
                    .thenRun(() -> call(() -> {
                        if (offered.equals(term)) {
                            claimant.granted(new Writer(this, offered));
                        }
                    }));
        }

        void deny() {
            String owner = ownerOf(source);
            term = null;
            toldOwner = owner;
            call(() -> claimant.denied(owner));
        }

        private void call(Runnable word) {
            try {
                calls.execute(() -> {
                    try {
                        if (!closed) {
                            word.run();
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
                Deque<Claim> line = bySource.get(source);
                if (line == null || !line.remove(this)) {
                    return;
                }
                OwnershipEpoch held = term;
                if (line.isEmpty()) {
                    bySource.remove(source);
                } else if (held != null) {
                    line.element().offer(held);
                }
            }
        }
    }

    private final class Writer implements SourceWriter {
        private final Claim claim;
        private final OwnershipEpoch term;

        Writer(Claim claim, OwnershipEpoch term) {
            this.claim = claim;
            this.term = term;
        }

        @Override
        public CompletableFuture<Position> append(List<LogEntry> entries, Map<String, String> checkpoints) {
            PartitionAppend append = PartitionAppend.of(claim.source, entries, checkpoints);
            synchronized (claim) {
                return claim.closed ? PartitionAppend.refusal("the claim is closed") : term.add(append);
            }
        }

        @Override
        public Optional<String> checkpoint(String feed) {
            return term.checkpoint(claim.source, feed).map(CheckpointRecord::text);
        }

        @Override
        public Optional<Position> end(String feed) {
            PartitionOffsets now = head.place();
            long readable = now.offsets()[claim.partition];
            return term.checkpoint(claim.source, feed)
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
