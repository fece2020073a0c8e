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

/**
 * The end of the readable part of the log. It also keeps the latest batches in memory, so that readers which keep up
 * need no disk reads.
 */
final class LogHead {
    private static final Logger LOG = LoggerFactory.getLogger(LogHead.class);

    /** The cache is small because every young garbage collection copies it, and the page cache is not much slower. */
    private static final long MAX_RECENT_WEIGHT = 8 << 20;

    private final LogPosition positionAtOpen;
    private final NavigableMap<LogPosition, EventBatch> recentBatches = new ConcurrentSkipListMap<>();
    private final List<Runnable> listeners = new CopyOnWriteArrayList<>();
    private final AtomicLong appendedEvents = new AtomicLong();
    private long recentWeight;
    private LogPosition lastCounted = LogPosition.ORIGIN;
    private volatile HeadPosition current;
    private volatile long lastDamagedSegment;
    private volatile boolean notificationFailed;

    LogHead(LogPosition positionAtOpen) {
        this.positionAtOpen = positionAtOpen;
        current = new HeadPosition(positionAtOpen, positionAtOpen.toPosition());
    }

    private record HeadPosition(LogPosition logPosition, Position position) {}

    LogPosition logPosition() {
        return current.logPosition();
    }

    Position position() {
        return current.position();
    }

    /** Returns the position at which the earlier runs ended. */
    LogPosition positionAtOpen() {
        return positionAtOpen;
    }

    long appendedEvents() {
        return appendedEvents.get();
    }

    /** Returns the batch that holds the event after a position, or null if it is not in memory. */
    @Nullable
    EventBatch batchAt(LogPosition position) {
        if (position.segment() <= lastDamagedSegment) {
            return null;
        }
        Map.Entry<LogPosition, EventBatch> found = recentBatches.floorEntry(position);
        return found != null && position.isBefore(found.getValue().end()) ? found.getValue() : null;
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

    Registration addListener(Runnable listener) {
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
                    recentBatches.put(batch.start(), batch);
                    recentWeight += batch.weight();
                    appendedEvents.addAndGet(batch.count());
                    lastCounted = end;
                }
                last = batch;
            }
        }
        if (last == null) {
            return;
        }
        current = new HeadPosition(last.end(), last.end().toPosition());
        listeners.forEach(Runnable::run);
        while (recentWeight > MAX_RECENT_WEIGHT) {
            EventBatch oldest = recentBatches.firstEntry().getValue();
            recentBatches.remove(oldest.start());
            recentWeight -= oldest.weight();
        }
    }
}
