package io.tocsin.store.segment;

import io.tocsin.internal.log.Entry;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Events of one source that are stored, checksummed and, at worst, lost together.
 *
 * @param count how many events it has in the log
 * @param events those of them that were asked for
 * @param weight roughly the heap that it takes
 */
public record Batch(
        Place start,
        int count,
        Instant written,
        String source,
        List<StoredEvent> events,
        Map<String, String> checkpoints,
        long weight) {

    static Batch of(Place start, Instant written, Draft draft) {
        List<StoredEvent> events = new ArrayList<>(draft.entries().size());
        for (Entry entry : draft.entries()) {
            events.add(new StoredEvent(draft.source(), entry, start.segment(), start.ordinal() + events.size() + 1));
        }
        return new Batch(start, events.size(), written, draft.source(), events, draft.checkpoints(), draft.weight());
    }

    public Place end() {
        return start.at(start.ordinal() + count);
    }
}
