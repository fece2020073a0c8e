package io.tocsin.registry.delivery;

import io.tocsin.api.Position;
import io.tocsin.internal.access.ReplayScope;
import io.tocsin.internal.log.LogGap;
import io.tocsin.internal.log.LogPage;
import io.tocsin.internal.log.LogReader;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.registry.scope.EventSelector;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Turns the items of one subscription's backlog into events. It holds one batch at a time, which is either the matches
 * of a dispatched page or a page read from the log. Its position never passes an event that was not delivered. One
 * thread at a time moves it, and any thread may ask for its progress.
 */
final class BacklogReader {
    private final DeliveryEngine engine;
    private final ReplayScope scope;
    private final AtomicLong excluded = new AtomicLong();

    /** This is the range of the log that the current batch is from, or that follows it. */
    private volatile BacklogItem.@Nullable Stored stored;

    private @Nullable LogReader reader;
    private @Nullable EventSelector readerSelector;
    private volatile @Nullable Instant since;

    private BacklogItem.@Nullable Stored remainingRange;
    private BacklogItem.@Nullable Live liveItem;
    private @Nullable GapNotice notice;
    private List<LoggedEvent> batch = List.of();
    private boolean startsWithGap;
    private boolean hasLargeEvent;
    private int index;
    private Position batchStart;
    private Position batchEnd;
    private int reservedKibibytes;

    BacklogReader(DeliveryEngine engine, ReplayScope scope, Position start) {
        this.scope = scope;
        this.engine = engine;
        batchStart = start;
        batchEnd = start;
    }

    /**
     * Returns the next event to deliver from the current batch, or null if there is none. It stays the next until
     * {@link #advance}.
     */
    @Nullable
    LoggedEvent peek(EventSelector selector) {
        if (notice != null) {
            return notice;
        }
        if (liveItem != null && liveItem.judgedBy() == selector) {
            return index < batch.size() ? batch.get(index) : null;
        }
        for (; index < batch.size(); index++) {
            LoggedEvent event = batch.get(index);
            if (!scope.candidates().test(event)) {
                continue;
            }
            switch (selector.evaluate(
                    event, engine.filters.candidate(event.entry().xml()))) {
                case DELIVER -> {
                    return event;
                }
                case UNDECIDED -> {
                    return GapNotice.insteadOf(event, engine.clock.instant());
                }
                case EXCLUDED -> countExcluded();
                case OUTSIDE -> {}
            }
        }
        return null;
    }

    /** Moves past the event that {@link #peek} gave, now that it has been delivered. */
    void advance() {
        if (notice != null) {
            notice = null;
        } else {
            index++;
        }
    }

    /** Returns whether it is part of the way through a page from the log that has a large event. */
    boolean holdsLargeEvent() {
        return hasLargeEvent && index < batch.size();
    }

    /**
     * Counts an excluded event, unless it is in a range that the subscription fell behind on. The dispatcher has
     * counted those already.
     */
    private void countExcluded() {
        BacklogItem.Stored from = stored;
        if (liveItem != null || (from != null && from.replay())) {
            excluded.incrementAndGet();
        }
    }

    /** Reads the next page from the log. Returns false if no range of the log is being read. */
    boolean readNextPage(EventSelector selector) throws IOException {
        BacklogItem.Stored range = remainingRange;
        setBatch(List.of(), batchEnd, batchEnd, Optional.empty());
        stored = range;
        if (range == null) {
            since = null;
            return false;
        }
        LogReader from = reader != null && readerSelector == selector
                ? reader
                : engine.log.read(range.after(), selector.selection(range.from(), scope.sources()));
        reader = null;
        LogPage page = engine.read(from, range.until());
        setBatch(page.events(), range.after(), page.end(), page.gap());
        hasLargeEvent = batch.stream().anyMatch(LargeEventCache::isLarge);
        remainingRange = page.done() ? null : range.startingAfter(page.end());
        reader = page.done() ? null : from;
        readerSelector = selector;
        return true;
    }

    void begin(BacklogItem.Stored range) {
        remainingRange = range;
        stored = range;
        since = range.since();
    }

    void begin(BacklogItem.Live matches) {
        setBatch(matches.events(), matches.after(), matches.until(), matches.gap());
        liveItem = matches;
    }

    private void setBatch(List<LoggedEvent> events, Position start, Position end, Optional<LogGap> gap) {
        // This can fail, so it comes first: the position must not move past a gap that nobody was told of.
        notice = gap.isPresent() ? GapNotice.of(gap.get(), start, engine.clock.instant()) : null;
        releaseReservation();
        startsWithGap = gap.isPresent();
        hasLargeEvent = false;
        liveItem = null;
        batch = events;
        index = 0;
        batchStart = start;
        batchEnd = end;
        if (!events.isEmpty()) {
            since = events.get(0).receivedTime();
        }
    }

    /** Returns whether a batch or a range of the log is left to go on with. */
    boolean isUnderWay() {
        return notice != null || !batch.isEmpty() || remainingRange != null || stored != null;
    }

    /** Moves the position over a range that has nothing for the subscription. */
    void skipTo(Position position) {
        batchStart = position;
        batchEnd = position;
    }

    /** Returns the position after all events that have been delivered or excluded. */
    Position position() {
        if (notice == null && index == batch.size()) {
            return batchEnd;
        }
        return index == 0 ? batchStart : batch.get(index - 1).position();
    }

    /** Releases the batch if it is used up, and returns whether it was. */
    boolean releaseIfUsedUp() {
        if (index < batch.size()) {
            return false;
        }
        releaseReservation();
        batchStart = notice == null ? batchEnd : batchStart;
        batch = List.of();
        index = 0;
        liveItem = null;
        since = remainingRange == null ? null : since;
        return true;
    }

    /**
     * Prepares for a pause of unknown length. The batch stays in memory if the budget that all paused subscriptions
     * share has room for it. Otherwise it will be read again, except for its next event if that is small.
     */
    void prepareForPause() {
        releaseReservation();
        since = batch.get(index).receivedTime();
        long bytes = 0;
        for (LoggedEvent event : batch) {
            bytes += event.entry().xml().length;
        }
        int kibibytes = (int) (bytes >> 10) + 1;
        if (engine.pausedMemory.tryAcquire(kibibytes)) {
            reservedKibibytes = kibibytes;
        } else if (LargeEventCache.isLarge(batch.get(index)) && (index > 0 || !startsWithGap)) {
            // A batch that starts with a gap is spared, since reading it again would announce the gap again.
            keepNothing();
        } else if (batch.size() > 1) {
            keepOnlyNext();
        }
    }

    private void keepNothing() {
        Position start = position();
        BacklogItem.Stored whole = liveItem != null ? liveItem.onDisk() : stored;
        if (whole != null) {
            remainingRange = whole.startingAfter(start);
            reader = null;
            setBatch(List.of(), start, start, Optional.empty());
        }
    }

    private void keepOnlyNext() {
        LoggedEvent next = batch.get(index);
        Position start = position();
        BacklogItem.Stored whole = liveItem != null ? liveItem.onDisk() : stored;
        if (index + 1 < batch.size() && whole != null) {
            remainingRange = whole.startingAfter(next.position());
            reader = null;
            batchEnd = next.position();
        }
        batchStart = start;
        startsWithGap &= index == 0;
        batch = List.of(next);
        index = 0;
        liveItem = null;
    }

    /** Lets go of all events, as the subscription has ended. */
    void close() {
        releaseReservation();
        batch = List.of();
        index = 0;
        liveItem = null;
    }

    private void releaseReservation() {
        if (reservedKibibytes > 0) {
            engine.pausedMemory.release(reservedKibibytes);
            reservedKibibytes = 0;
        }
    }

    boolean isReadingLog() {
        return stored != null;
    }

    /** Returns when the oldest event of the batch arrived. */
    Optional<Instant> since() {
        return Optional.ofNullable(since);
    }

    long excluded() {
        return excluded.get();
    }
}
