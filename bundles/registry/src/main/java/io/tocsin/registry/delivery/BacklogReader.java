package io.tocsin.registry.delivery;

import io.tocsin.api.Position;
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
 * Turns one subscription's steps into events. It holds one run of them at a time: a round's matches, or a page from
 * the log. One thread at a time moves it; any may ask how it is doing.
 */
final class BacklogReader {
    private final DeliveryEngine shared;
    private final AtomicLong excluded = new AtomicLong();

    /** The stretch of the log that the run in hand is from, or that follows it. */
    private volatile BacklogItem.@Nullable Stored stored;

    private @Nullable LogReader reader;
    private @Nullable EventSelector readerSelector;
    private volatile @Nullable Instant since;

    private BacklogItem.@Nullable Stored rest;
    private BacklogItem.@Nullable Live round;
    private @Nullable GapNotice notice;
    private List<LoggedEvent> run = List.of();
    private boolean startsWithGap;
    private boolean hasLargeEvent;
    private int index;
    private Position runStart;
    private Position runEnd;
    private int parkedKibibytes;

    BacklogReader(DeliveryEngine shared, Position start) {
        this.shared = shared;
        runStart = start;
        runEnd = start;
    }

    /** Returns the next event to deliver from the run in hand, or null if there is none. It stays next until {@link #advance}. */
    @Nullable
    LoggedEvent peek(EventSelector selector) {
        if (notice != null) {
            return notice;
        }
        if (round != null && round.judgedBy() == selector) {
            return index < run.size() ? run.get(index) : null;
        }
        for (; index < run.size(); index++) {
            LoggedEvent event = run.get(index);
            switch (selector.judge(event, shared.filters.candidate(event.entry().xml()))) {
                case DELIVER -> {
                    return event;
                }
                case UNDECIDED -> {
                    return GapNotice.insteadOf(event, shared.clock.instant());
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

    /** Whether it is part of the way through a page from the log that has a large event. */
    boolean holdsLargeEvent() {
        return hasLargeEvent && index < run.size();
    }

    /** What was excluded from a stretch that the subscription fell behind on has been counted at the head. */
    private void countExcluded() {
        BacklogItem.Stored from = stored;
        if (round != null || (from != null && from.replay())) {
            excluded.incrementAndGet();
        }
    }

    /** Takes the next page in hand. False if no stretch of the log is under way. */
    boolean readOn(EventSelector selector) throws IOException {
        BacklogItem.Stored stretch = rest;
        hold(List.of(), runEnd, runEnd, Optional.empty());
        stored = stretch;
        if (stretch == null) {
            since = null;
            return false;
        }
        LogReader from = reader != null && readerSelector == selector
                ? reader
                : shared.log.read(stretch.after(), selector.selection(stretch.from()));
        reader = null;
        LogPage page = shared.read(from, stretch.until());
        hold(page.events(), stretch.after(), page.end(), page.gap());
        hasLargeEvent = run.stream().anyMatch(LargeEventCache::isLarge);
        rest = page.done() ? null : stretch.startingAfter(page.end());
        reader = page.done() ? null : from;
        readerSelector = selector;
        return true;
    }

    void begin(BacklogItem.Stored stretch) {
        rest = stretch;
        stored = stretch;
        since = stretch.since();
    }

    void begin(BacklogItem.Live matches) {
        hold(matches.events(), matches.after(), matches.until(), matches.gap());
        round = matches;
    }

    private void hold(List<LoggedEvent> events, Position start, Position end, Optional<LogGap> gap) {
        // This can fail, so it comes first: the place must not move past a gap that nobody was told of.
        notice = gap.isPresent() ? GapNotice.of(gap.get(), start, shared.clock.instant()) : null;
        unpark();
        startsWithGap = gap.isPresent();
        hasLargeEvent = false;
        round = null;
        run = events;
        index = 0;
        runStart = start;
        runEnd = end;
        if (!events.isEmpty()) {
            since = events.get(0).receivedTime();
        }
    }

    /** Whether a run or a stretch is left to go on with. */
    boolean isUnderWay() {
        return notice != null || !run.isEmpty() || rest != null || stored != null;
    }

    /** Moves on over a stretch that has nothing for the subscription. */
    void skipTo(Position place) {
        runStart = place;
        runEnd = place;
    }

    /** The place after all that has been delivered or passed over. */
    Position place() {
        if (notice == null && index == run.size()) {
            return runEnd;
        }
        return index == 0 ? runStart : run.get(index - 1).position();
    }

    /** Lets go of the run if it is used up, and says whether it was. */
    boolean releaseIfUsedUp() {
        if (index < run.size()) {
            return false;
        }
        unpark();
        runStart = notice == null ? runEnd : runStart;
        run = List.of();
        index = 0;
        round = null;
        since = rest == null ? null : since;
        return true;
    }

    /**
     * Prepares for a pause of unknown length. The run stays in hand if the allowance that all subscriptions share has
     * room for it. Otherwise it will be read again, except for its next event if that is small.
     */
    void park() {
        unpark();
        since = run.get(index).receivedTime();
        long bytes = 0;
        for (LoggedEvent event : run) {
            bytes += event.entry().xml().length;
        }
        int kibibytes = (int) (bytes >> 10) + 1;
        if (shared.parking.tryAcquire(kibibytes)) {
            parkedKibibytes = kibibytes;
        } else if (LargeEventCache.isLarge(run.get(index)) && (index > 0 || !startsWithGap)) {
            // A run that starts with a gap is spared, since reading it again would announce the gap again.
            keepNothing();
        } else if (run.size() > 1) {
            keepOnlyNext();
        }
    }

    private void keepNothing() {
        Position start = place();
        BacklogItem.Stored whole = round != null ? round.onDisk() : stored;
        if (whole != null) {
            rest = whole.startingAfter(start);
            reader = null;
            hold(List.of(), start, start, Optional.empty());
        }
    }

    private void keepOnlyNext() {
        LoggedEvent next = run.get(index);
        Position start = place();
        BacklogItem.Stored whole = round != null ? round.onDisk() : stored;
        if (index + 1 < run.size() && whole != null) {
            rest = whole.startingAfter(next.position());
            reader = null;
            runEnd = next.position();
        }
        runStart = start;
        startsWithGap &= index == 0;
        run = List.of(next);
        index = 0;
        round = null;
    }

    /** Lets go of all events, as the subscription has ended. */
    void close() {
        unpark();
        run = List.of();
        index = 0;
        round = null;
    }

    private void unpark() {
        if (parkedKibibytes > 0) {
            shared.parking.release(parkedKibibytes);
            parkedKibibytes = 0;
        }
    }

    boolean isReadingLog() {
        return stored != null;
    }

    /** When the oldest event in hand arrived. */
    Optional<Instant> since() {
        return Optional.ofNullable(since);
    }

    long excluded() {
        return excluded.get();
    }
}
