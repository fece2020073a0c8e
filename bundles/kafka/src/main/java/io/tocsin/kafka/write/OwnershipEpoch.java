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
 * An unbroken time in which no other node has written to a partition. It holds the appends that wait, which their
 * callers bound, and the partition's checkpoints. Thread-safe.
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

    /** The oldest appends, as many as suit one transaction. They wait on until {@link #stored}. */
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

    /** Takes no more appends. */
    synchronized void stopAccepting() {
        closed = true;
    }

    /** Fails those that still wait. */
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
