package io.tocsin.servercore.memory;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Counts the large messages that wait in the output of all sessions. Sessions refer to a large event rather than copy
 * it, so it counts once however many of them are sending it. One message is always allowed, whatever its size. It is
 * thread-safe.
 */
public final class LargeMessageBudget {
    private final long limit;

    @SuppressWarnings("IdentityHashMapUsage")
    private final Map<byte[], Integer> referenceCounts = new IdentityHashMap<>();

    /** For each session that waits, the callback that wakes it and the number of bytes that it needs. */
    private final Map<Runnable, Integer> waiters = new LinkedHashMap<>();

    private long used;

    public LargeMessageBudget(long limit) {
        this.limit = limit;
    }

    public long limit() {
        return limit;
    }

    public synchronized long used() {
        return used;
    }

    /** Returns whether some session cannot go on until another lets go of a message. */
    public synchronized boolean hasWaiters() {
        return !waiters.isEmpty();
    }

    /** Counts an event if it fits. If it does not, {@code retry}, which must not block, is called once it may. */
    public synchronized boolean tryRetain(byte[] event, Runnable retry) {
        if (referenceCounts.containsKey(event) || hasRoom(event.length, retry)) {
            retain(event);
            return true;
        }
        return false;
    }

    /** Counts a message that has been made already, even if that passes the limit. */
    public synchronized void retain(byte[] message) {
        if (referenceCounts.merge(message, 1, Integer::sum) == 1) {
            used += message.length;
        }
    }

    /**
     * Returns whether so many more bytes fit. If they do not, {@code retry}, which must not block, is called once they
     * may.
     */
    public synchronized boolean hasRoom(int bytes, Runnable retry) {
        if (fits(bytes)) {
            return true;
        }
        waiters.merge(retry, bytes, Math::min);
        return false;
    }

    /** Undoes one {@link #retain}. */
    public synchronized void release(byte[] message) {
        if (referenceCounts.computeIfPresent(message, (same, count) -> count == 1 ? null : count - 1) != null) {
            return;
        }
        used -= message.length;
        List<Runnable> woken = new ArrayList<>();
        waiters.forEach((retry, bytes) -> {
            if (fits(bytes)) {
                woken.add(retry);
            }
        });
        woken.forEach(waiters::remove);
        woken.forEach(Runnable::run);
    }

    public synchronized void stopWaiting(Runnable retry) {
        waiters.remove(retry);
    }

    private boolean fits(int bytes) {
        return used + bytes <= limit || referenceCounts.size() + Integer.signum(bytes) <= 1;
    }
}
