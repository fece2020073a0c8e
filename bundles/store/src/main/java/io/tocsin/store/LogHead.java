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
import java.util.concurrent.atomic.AtomicLong;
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
    private final AtomicLong appended = new AtomicLong();
    private long recentWeight;
    private LogPosition lastCounted = LogPosition.ORIGIN;
    private volatile Mark mark;
    private volatile long lastDamagedSegment;
    private volatile boolean notificationFailed;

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
        return appended.get();
    }

    /** The batch that holds the event after a place, if it is in memory. */
    @Nullable
    EventBatch batchAt(LogPosition place) {
        if (place.segment() <= lastDamagedSegment) {
            return null;
        }
        Map.Entry<LogPosition, EventBatch> found = recent.floorEntry(place);
        return found != null && place.isBefore(found.getValue().end()) ? found.getValue() : null;
    }

    /** Stops serving a damaged segment from memory, so that readers see what the disk really holds. */
    void bypassCache(long damagedSegment) {
        lastDamagedSegment = damagedSegment;
    }

    /** Calls the listeners again if one of them ran out of memory, since it may not hear of the last events otherwise. */
    void repeatFailedNotification() {
        if (notificationFailed) {
            notificationFailed = false;
            listeners.forEach(Runnable::run);
        }
    }

    Registration onMove(Runnable listener) {
        Runnable guarded = () -> {
            try {
                listener.run();
            } catch (OutOfMemoryError e) {
                notificationFailed = true;
            } catch (RuntimeException | Error e) {
                LOG.error("A listener of the log failed", e);
            }
        };
        listeners.add(guarded);
        return () -> listeners.remove(guarded);
    }

    /** Makes written batches readable. Only the writing thread calls it, and may repeat the call. */
    void advance(List<EventBatch> batches) {
        EventBatch last = null;
        for (EventBatch batch : batches) {
            if (batch.count() > 0) {
                if (lastCounted.isBefore(batch.end())) {
                    LogPosition end = batch.end();
                    recent.put(batch.start(), batch);
                    recentWeight += batch.weight();
                    appended.addAndGet(batch.count());
                    lastCounted = end;
                }
                last = batch;
            }
        }
        if (last == null) {
            return;
        }
        mark = new Mark(last.end(), last.end().position());
        listeners.forEach(Runnable::run);
        while (recentWeight > RECENT_WEIGHT) {
            EventBatch oldest = recent.firstEntry().getValue();
            recent.remove(oldest.start());
            recentWeight -= oldest.weight();
        }
    }
}
