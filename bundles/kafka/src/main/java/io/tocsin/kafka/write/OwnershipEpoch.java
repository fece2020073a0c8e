package io.tocsin.kafka.write;

import io.tocsin.api.Position;
import io.tocsin.kafka.topics.CheckpointRecord;
import io.tocsin.kafka.topics.TableKey;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A period in which this node owns a partition and no other node has written to it. It holds the partition's
 * checkpoints, and the queue of waiting appends, which the callers keep bounded. It is thread-safe.
 */
final class OwnershipEpoch {
    private static final String NOT_OWNER = "this node no longer owns the source";
    private static final long MAX_TRANSACTION_BYTES = 4 << 20;

    private final int partition;
    private final Map<TableKey, CheckpointRecord> checkpoints;
    private final Runnable onAppend;
    private final Deque<PartitionAppend> waiting = new ArrayDeque<>();
    private boolean closed;

    OwnershipEpoch(int partition, Map<TableKey, CheckpointRecord> checkpoints, Runnable onAppend) {
        this.partition = partition;
        this.checkpoints = new ConcurrentHashMap<>(checkpoints);
        this.onAppend = onAppend;
    }

    int partition() {
        return partition;
    }

    CompletableFuture<Position> add(PartitionAppend append) {
        synchronized (this) {
            if (closed) {
                return PartitionAppend.refusal(NOT_OWNER);
            }
            waiting.add(append);
        }
        onAppend.run();
        return append.result();
    }

    /**
     * Returns the oldest appends, as many as fit one transaction. They stay in the queue until {@link #stored} is
     * called.
     */
    synchronized List<PartitionAppend> nextBatch() {
        List<PartitionAppend> batch = new ArrayList<>();
        long bytes = 0;
        for (Iterator<PartitionAppend> queue = waiting.iterator(); queue.hasNext() && bytes < MAX_TRANSACTION_BYTES; ) {
            PartitionAppend next = queue.next();
            batch.add(next);
            bytes += next.memorySize();
        }
        return batch;
    }

    synchronized void stored(PartitionAppend append, Map<TableKey, CheckpointRecord> committed) {
        waiting.remove();
        for (String feed : append.checkpoints().keySet()) {
            checkpoints.compute(new TableKey(append.source(), feed), (key, older) -> committed.get(key));
        }
    }

    Optional<CheckpointRecord> checkpoint(String source, String feed) {
        return Optional.ofNullable(checkpoints.get(new TableKey(source, feed)));
    }

    /** Refuses all later appends. */
    synchronized void stopAccepting() {
        closed = true;
    }

    /** Refuses all later appends, and fails those that are still waiting. */
    void failWaiting() {
        List<PartitionAppend> failed;
        synchronized (this) {
            closed = true;
            failed = List.copyOf(waiting);
            waiting.clear();
        }
        failed.forEach(append -> append.refuse(NOT_OWNER));
    }
}
