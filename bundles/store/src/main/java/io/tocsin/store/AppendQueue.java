package io.tocsin.store;

import io.tocsin.api.Position;
import io.tocsin.api.RefusedException;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;

/** The appends that wait for the writing thread, in the order in which they were made. */
final class AppendQueue {
    /** Appends without a claim are refused once this much is waiting. The owner of a claim limits its own appends. */
    static final long MAX_UNOWNED_WEIGHT = 64 << 20;

    /** Unlike an ArrayDeque, this queue is unchanged if adding to it runs out of memory. */
    private final Queue<PendingAppend> waiting = new ConcurrentLinkedQueue<>();

    private long weight;
    private boolean closed;

    static <T> CompletableFuture<T> refused(String reason) {
        return CompletableFuture.failedFuture(new RefusedException(RefusedException.Reason.UNAVAILABLE, reason));
    }

    /** Adds the batches of one call, unless too much is waiting. */
    synchronized CompletableFuture<Position> offer(List<PendingAppend> appends) {
        return weight >= MAX_UNOWNED_WEIGHT
                ? refused("the log is behind: " + (MAX_UNOWNED_WEIGHT >> 20) + " MiB are waiting to be written")
                : add(appends);
    }

    /** Adds the batches of one call, however much is waiting. */
    synchronized CompletableFuture<Position> add(List<PendingAppend> appends) {
        if (closed) {
            return refused("the log is closed");
        }
        if (waiting.isEmpty()) {
            notifyAll();
        }
        waiting.addAll(appends);
        for (int n = 0; n < appends.size(); n++) {
            weight += appends.get(n).weight();
        }
        return appends.get(appends.size() - 1).result();
    }

    /** Waits for the next appends and moves them to {@code group}. It adds none only once it is closed and drained. */
    synchronized void take(List<PendingAppend> group, long maxWeight) throws InterruptedException {
        while (waiting.isEmpty() && !closed) {
            wait();
        }
        long taken = 0;
        while (!waiting.isEmpty()
                && (group.isEmpty() || taken + waiting.element().weight() <= maxWeight)) {
            group.add(waiting.element());
            long moved = waiting.remove().weight();
            taken += moved;
            weight -= moved;
        }
    }

    /** Waits until the timeout has passed or the queue is closed, and returns whether it is still open. */
    synchronized boolean awaitUnlessClosed(Duration timeout) throws InterruptedException {
        long deadline = System.nanoTime() + timeout.toNanos();
        for (long remainingMillis = timeout.toMillis();
                !closed && remainingMillis > 0;
                remainingMillis = (deadline - System.nanoTime()) / 1_000_000) {
            wait(remainingMillis);
        }
        return !closed;
    }

    /** Refuses further appends. Those that wait can still be taken. */
    synchronized void close() {
        closed = true;
        notifyAll();
    }
}
