package io.tocsin.southbound.device;

import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Bounds the memory for the unfinished messages of all devices. Each message has its own limit, but a few dozen that
 * never end would still fill the heap. When the budget is used up, the session with the largest message is ended. The
 * class is thread-safe.
 */
final class MessageMemoryBudget {
    /** Smaller messages are not counted, so ordinary events never take the lock. */
    private static final int MAX_UNCOUNTED_BYTES = 32 << 10;

    private final long capacity;
    private final Map<Share, Integer> bytesByShare = new HashMap<>();
    private long used;

    MessageMemoryBudget(long capacity) {
        this.capacity = capacity;
    }

    /** Returns the share of one session. {@code evict} is called, on any thread, if that session has to end. */
    Share share(Consumer<String> evict) {
        return new Share(evict);
    }

    private synchronized void update(Share share, int bytes) {
        Integer before = bytes == 0 ? bytesByShare.remove(share) : bytesByShare.put(share, bytes);
        used += bytes - (before == null ? 0 : before);
        while (used > capacity && bytesByShare.size() > 1) {
            Map.Entry<Share, Integer> largest = Collections.max(bytesByShare.entrySet(), Map.Entry.comparingByValue());
            used -= largest.getValue();
            bytesByShare.remove(largest.getKey());
            largest.getKey()
                    .evict
                    .accept("the unfinished messages of all devices take too much of the heap, and this one's is the"
                            + " largest");
        }
    }

    /** One session's part of the budget. Only one thread at a time may use it. */
    final class Share {
        private final Consumer<String> evict;
        private int counted;

        private Share(Consumer<String> evict) {
            this.evict = evict;
        }

        void use(int bytes) {
            int toCount = bytes > MAX_UNCOUNTED_BYTES ? bytes : 0;
            if (toCount != counted) {
                counted = toCount;
                update(this, toCount);
            }
        }
    }
}
