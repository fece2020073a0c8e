package io.tocsin.servercore.memory;

import java.util.concurrent.atomic.AtomicLong;

/**
 * Counts the bytes that all sessions together use for one purpose, and keeps them within a limit. It is thread-safe.
 */
public final class MemoryBudget {
    private final long limit;
    private final AtomicLong used = new AtomicLong();

    public MemoryBudget(long limit) {
        this.limit = limit;
    }

    public long limit() {
        return limit;
    }

    public long used() {
        return used.get();
    }

    /** Returns an empty share of the budget, for one owner. */
    public Share newShare() {
        return new Share();
    }

    /** The part of the budget that one owner holds. Only one thread at a time may use it. */
    public final class Share {
        private long size;

        private Share() {}

        /** Grows or shrinks the share. Returns false, and changes nothing, if the budget has no room for the growth. */
        public boolean resize(long newSize) {
            long growth = newSize - size;
            while (growth != 0) {
                long before = used.get();
                if (growth > 0 && before + growth > limit) {
                    return false;
                }
                if (used.compareAndSet(before, before + growth)) {
                    break;
                }
            }
            size = newSize;
            return true;
        }

        public void release() {
            resize(0);
        }
    }
}
