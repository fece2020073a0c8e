package io.tocsin.store.segment;

import io.tocsin.internal.log.LogEntry;
import java.util.List;
import java.util.Map;

/**
 * What is to become one batch.
 *
 * @param weight roughly the heap that it takes
 */
public record BatchDraft(String source, List<LogEntry> entries, Map<String, String> checkpoints, long weight) {
    /** Roughly the heap that a batch or an entry takes beside its XML. */
    private static final int OVERHEAD = 200;

    public BatchDraft(String source, List<LogEntry> entries, Map<String, String> checkpoints) {
        this(source, entries, checkpoints, weight(entries));
    }

    /** Roughly the heap that an entry takes. */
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
