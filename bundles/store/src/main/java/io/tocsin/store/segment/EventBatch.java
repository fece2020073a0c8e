package io.tocsin.store.segment;

import io.tocsin.internal.log.LogEntry;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Events of one source that are written together under one checksum. Damage costs a whole batch.
 *
 * @param count how many events it has in the log
 * @param events those of its events that the reader selected
 * @param weight its approximate size on the heap, in bytes
 */
public record EventBatch(
        LogPosition start,
        int count,
        Instant written,
        String source,
        List<SegmentEvent> events,
        Map<String, String> checkpoints,
        long weight) {

    static EventBatch of(LogPosition start, Instant written, BatchDraft draft) {
        List<SegmentEvent> events = new ArrayList<>(draft.entries().size());
        for (LogEntry entry : draft.entries()) {
            events.add(new SegmentEvent(draft.source(), entry, start.segment(), start.ordinal() + events.size() + 1));
        }
        return new EventBatch(
                start, events.size(), written, draft.source(), events, draft.checkpoints(), draft.weight());
    }

    public LogPosition end() {
        return start.withOrdinal(start.ordinal() + count);
    }
}
