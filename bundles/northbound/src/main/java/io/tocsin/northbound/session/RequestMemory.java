package io.tocsin.northbound.session;

import io.tocsin.config.UnitParser;
import io.tocsin.servercore.memory.MemoryBudget;
import io.tocsin.servercore.memory.ServerMemory;

/**
 * Counts one session's current request against the budget for all requests. A request becomes a tree, and parts of it
 * are copied as it is answered, so it takes many times its size. Small requests are not counted, so they always work.
 */
final class RequestMemory {
    /** How many bytes of heap one byte of text takes while a request is parsed and answered. */
    private static final int HEAP_PER_BYTE = 16;

    private static final int HEAP_PER_NODE = 150;
    private static final int MAX_UNCOUNTED_SIZE = 16 << 10;

    private final MemoryBudget budget;
    private final MemoryBudget.Share share;
    private final int messageSize;

    RequestMemory(MemoryBudget budget, int messageSize) {
        this.budget = budget;
        this.messageSize = messageSize;
        share = budget.newShare();
    }

    /** Returns the size of the largest request: {@code message.size}, or less if the heap is too small for that. */
    int maxSize() {
        return (int) Math.min(messageSize, Math.max(MAX_UNCOUNTED_SIZE, (budget.limit() / HEAP_PER_BYTE) & -1024));
    }

    /** Says which limit a request of more than {@link #maxSize} is over. */
    String describeSizeLimit() {
        String configured = "the limit message.size of " + UnitParser.formatSize(messageSize);
        return maxSize() == messageSize
                ? "the message is over " + configured
                : "the message is over " + UnitParser.formatSize(maxSize()) + ", which is all that can be parsed in "
                        + describeBudget() + "; " + configured + " needs a larger heap";
    }

    String describeBudget() {
        return ServerMemory.describe(budget.limit(), "requests");
    }

    /** Counts the buffer of a request that is still arriving. Returns false if there is no room for it. */
    boolean reserveForBuffer(int bytes) {
        return share.resize(bytes <= MAX_UNCOUNTED_SIZE ? 0 : bytes);
    }

    /** Counts what answering a request will take. Returns false if there is no room for it. */
    boolean reserveForParsing(byte[] request) {
        if (request.length <= MAX_UNCOUNTED_SIZE) {
            return true;
        }
        long nodes = 0;
        for (byte next : request) {
            nodes += next == '<' || next == '=' ? 1 : 0;
        }
        return share.resize(Math.max((long) request.length * HEAP_PER_BYTE, request.length + nodes * HEAP_PER_NODE));
    }

    void release() {
        share.release();
    }
}
