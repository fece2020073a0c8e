package io.tocsin.southbound.device;

import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/**
 * The memory for the unfinished messages of all devices. Each is within its own limit, but a few dozen that never end
 * would still fill the heap. When the room is full, the largest gives way. Thread-safe.
 */
final class MessageMemoryBudget {
    /** Smaller ones are not counted, which keeps the lock off the way of ordinary events. */
    private static final int MAX_UNCOUNTED_BYTES = 32 << 10;

    private final long capacity;
    private final Map<Share, Integer> bytesByShare = new HashMap<>();
    private long used;

    MessageMemoryBudget(long capacity) {
        this.capacity = capacity;
    }

    /** A place for one session, which is told, on any thread, if it has to end. */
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

    /** For one thread at a time. */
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
