package io.tocsin.store.segment;

import io.tocsin.internal.log.Entry;
import java.util.List;
import java.util.Map;

/** What is to become one batch. */
public record Draft(String source, List<Entry> entries, Map<String, String> checkpoints) {
    /** Roughly the heap that a batch or an entry takes beside its XML. */
    public static final int OVERHEAD = 200;

    /** Roughly the heap that an entry takes. */
    public static int weight(Entry entry) {
        return entry.xml().length + OVERHEAD;
    }

    /** Roughly the heap that it takes. */
    public long weight() {
        long weight = OVERHEAD;
        for (Entry entry : entries) {
            weight += weight(entry);
        }
        return weight;
    }

    public boolean isEmpty() {
        return entries.isEmpty() && checkpoints.isEmpty();
    }
}
