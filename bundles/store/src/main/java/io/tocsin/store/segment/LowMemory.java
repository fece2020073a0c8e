package io.tocsin.store.segment;

import java.util.concurrent.locks.LockSupport;

/**
 * Finishes the bookkeeping for batches that are already on the disk, even while the heap is exhausted. Giving up
 * would lose track of them, and starting the write again would store them twice.
 */
public final class LowMemory {
    private static final long RETRY_NANOS = 50_000_000;

    private LowMemory() {}

    /** Runs an action until it succeeds. It must be safe to repeat after it has run out of memory. */
    public static void retry(Runnable action) {
        while (true) {
            try {
                action.run();
                return;
            } catch (OutOfMemoryError e) {
                LockSupport.parkNanos(RETRY_NANOS);
            }
        }
    }
}
