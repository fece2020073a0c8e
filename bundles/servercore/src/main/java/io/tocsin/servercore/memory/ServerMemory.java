package io.tocsin.servercore.memory;

import io.tocsin.config.UnitParser;
import io.tocsin.runtime.RecentFailures;
import java.time.Clock;

/**
 * The memory that all sessions share. Each purpose has a fixed fraction of the heap, so that one cannot starve another.
 *
 * @param buffers for the output buffers of sessions that have something to send
 * @param largeMessages for the messages that are too large for those buffers
 * @param requests for large requests, while they arrive and while they are parsed and answered
 * @param onChangeState for the copies of state that on-change subscriptions compare with
 * @param shortages the sessions, requests and subscriptions that suffered because a budget was used up
 */
public record ServerMemory(
        MemoryBudget buffers,
        LargeMessageBudget largeMessages,
        MemoryBudget requests,
        MemoryBudget onChangeState,
        RecentFailures shortages) {
    /** Divides up a heap of so many bytes. */
    public static ServerMemory ofHeap(long heap, Clock clock) {
        return new ServerMemory(
                new MemoryBudget(heap / 16),
                new LargeMessageBudget(heap / 4),
                new MemoryBudget(heap / 4),
                new MemoryBudget(heap / 8),
                new RecentFailures(clock));
    }

    /** Names a budget in an error message. */
    public static String describe(long limit, String purpose) {
        long rounded = limit < 1 << 20 ? limit >> 10 << 10 : limit >> 20 << 20;
        return "the " + UnitParser.formatSize(rounded) + " of heap that all " + purpose + " share";
    }
}
