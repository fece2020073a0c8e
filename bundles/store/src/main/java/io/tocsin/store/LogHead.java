package io.tocsin.store;

import io.tocsin.api.Position;
import io.tocsin.api.Registration;
import io.tocsin.store.segment.EventBatch;
import io.tocsin.store.segment.LogPosition;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The end of what can be read, with the latest batches, which all readers that keep up share from memory. */
final class LogHead {
    private static final Logger LOG = LoggerFactory.getLogger(LogHead.class);

    /** Small, since every collection of the young generation copies it, and the page cache is not much slower. */
    private static final long RECENT_WEIGHT = 8 << 20;

    private final LogPosition atOpening;
    private final NavigableMap<LogPosition, EventBatch> recent = new ConcurrentSkipListMap<>();
    private final List<Runnable> listeners = new CopyOnWriteArrayList<>();
    private final LongAdder appended = new LongAdder();
    private long recentWeight;
    private volatile Mark mark;

    LogHead(LogPosition atOpening) {
        this.atOpening = atOpening;
        mark = new Mark(atOpening, atOpening.position());
    }

    private record Mark(LogPosition place, Position position) {}

    LogPosition place() {
        return mark.place();
    }

    Position position() {
        return mark.position();
    }

    /** Where the earlier runs left off. */
    LogPosition atOpening() {
        return atOpening;
    }

    long appended() {
        return appended.sum();
    }

    /** The batch that holds the event after a place, if it is in memory. */
    @Nullable
    EventBatch batchAt(LogPosition place) {
        Map.Entry<LogPosition, EventBatch> found = recent.floorEntry(place);
        return found != null && place.isBefore(found.getValue().end()) ? found.getValue() : null;
    }

    Registration onMove(Runnable listener) {
        Runnable guarded = () -> {
            try {
                listener.run();
            } catch (RuntimeException | LinkageError | AssertionError e) {
                LOG.error("A listener of the log failed", e);
            }
        };
        listeners.add(guarded);
        return () -> listeners.remove(guarded);
    }

    /** Makes written batches readable. Only the writing thread calls it. */
    void advance(List<EventBatch> batches) {
        EventBatch last = null;
        for (EventBatch batch : batches) {
            if (batch.count() > 0) {
                recent.put(batch.start(), batch);
                recentWeight += batch.weight();
                appended.add(batch.count());
                last = batch;
            }
        }
        if (last == null) {
            return;
        }
        mark = new Mark(last.end(), last.end().position());
        listeners.forEach(Runnable::run);
        while (recentWeight > RECENT_WEIGHT) {
            recentWeight -= recent.pollFirstEntry().getValue().weight();
        }
    }
}
