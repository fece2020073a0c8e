package io.tocsin.http.stream;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Counts the buffers of all streams. Past half of the limit, each stream buffers only one message, so that clients which
 * do not read leave room for those that do. At the limit, no stream takes another event. It is thread-safe.
 */
public final class StreamMemory {
    private static final int BATCH_SIZE = 64 << 10;

    private final long limit;
    private final Executor executor;
    private final AtomicLong used = new AtomicLong();
    private final Set<Runnable> waiters = ConcurrentHashMap.newKeySet();

    /** The executor wakes the streams that wait, so that this never happens under another stream's lock. */
    public StreamMemory(long limit, Executor executor) {
        this.limit = limit;
        this.executor = executor;
    }

    public long used() {
        return used.get();
    }

    /** Returns how many bytes a stream may have waiting before it takes no more. */
    int batchSize() {
        return used.get() < limit / 2 ? BATCH_SIZE : 1;
    }

    /** Returns whether another message may be buffered. If not, {@code retry} is called once it may. */
    boolean hasRoom(Runnable retry) {
        if (used.get() < limit) {
            return true;
        }
        waiters.add(retry);
        wakeIfRoom();
        return false;
    }

    boolean hasWaiters() {
        return !waiters.isEmpty();
    }

    void stopWaiting(Runnable retry) {
        waiters.remove(retry);
    }

    void add(int bytes) {
        used.addAndGet(bytes);
    }

    void remove(int bytes) {
        used.addAndGet(-bytes);
        wakeIfRoom();
    }

    private void wakeIfRoom() {
        if (!waiters.isEmpty() && used.get() < limit) {
            for (Runnable waiter : List.copyOf(waiters)) {
                if (waiters.remove(waiter)) {
                    executor.execute(waiter);
                }
            }
        }
    }
}
