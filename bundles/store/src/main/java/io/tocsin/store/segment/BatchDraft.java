package io.tocsin.store.segment;

import io.tocsin.internal.log.LogEntry;
import java.util.List;
import java.util.Map;

/**
 * The content of a batch that has not been written yet.
 *
 * @param weight its approximate size on the heap, in bytes
 */
public record BatchDraft(String source, List<LogEntry> entries, Map<String, String> checkpoints, long weight) {
    /** The approximate heap size of a batch or an entry, not counting its XML. */
    private static final int OVERHEAD = 200;

    public BatchDraft(String source, List<LogEntry> entries, Map<String, String> checkpoints) {
        this(source, entries, checkpoints, weight(entries));
    }

    /** Returns the approximate heap size of an entry. */
    public static int weight(LogEntry entry) {
        return entry.xml().length + OVERHEAD;
    }

    private static long weight(List<LogEntry> entries) {
        long weight = OVERHEAD;
        for (LogEntry entry : entries) {
            weight += weight(entry);
        }
        return weight;
    }

    public BatchDraft withoutCheckpoints() {
        return new BatchDraft(source, entries, Map.of(), weight);
    }

    public boolean isEmpty() {
        return entries.isEmpty() && checkpoints.isEmpty();
    }
}
