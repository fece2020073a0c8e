package io.tocsin.store;

import io.tocsin.api.Position;
import io.tocsin.internal.log.LogGap;
import io.tocsin.internal.log.LogPage;
import io.tocsin.internal.log.LogReader;
import io.tocsin.internal.log.LogSelection;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.store.segment.EventBatch;
import io.tocsin.store.segment.IndexBlock;
import io.tocsin.store.segment.LogPosition;
import io.tocsin.store.segment.LogSegment;
import io.tocsin.store.segment.LogSegments;
import io.tocsin.store.segment.ReadPlan;
import io.tocsin.store.segment.SegmentEvent;
import io.tocsin.store.segment.SegmentHeader;
import io.tocsin.store.segment.SegmentReader;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Reads the log in pages. Recent batches come from memory, and of the others it reads only the blocks that the indexes
 * name. It reports a gap for every event that it has to skip.
 */
final class EmbeddedLogReader implements LogReader {
    /**
     * A page that has reached this size ends with the current block, so that the next page need not read that block
     * again.
     */
    private static final int TARGET_PAGE_BYTES = 192 << 10;

    private static final int MAX_PAGE_BYTES = 320 << 10;

    /** Limits the work for one page, roughly in bytes read, so that a call returns soon even if it selects nothing. */
    private static final int MAX_PAGE_COST = 2 << 20;

    private static final int BATCH_COST = 256;
    private static final int PLAN_COST = 32 << 10;

    private final LogSegments segments;
    private final LogHead head;
    private final LogSelection selection;
    private LogPosition position;
    private @Nullable Instant lastWritten;
    private @Nullable ReadPlan plan;

    EmbeddedLogReader(LogSegments segments, LogHead head, LogPosition position, LogSelection selection) {
        this.segments = segments;
        this.head = head;
        this.position = position;
        this.selection = selection;
    }

    @Override
    public LogPage next(Position until) throws IOException {
        LogPosition limit = LogPosition.of(until);
        LogPosition headPosition = head.logPosition();
        LogPosition start = position;
        Instant startWritten = lastWritten;
        LogPage page = null;
        try {
            page = new PageBuilder(headPosition.isBefore(limit) ? headPosition : limit).read();
            return page;
        } finally {
            if (page == null) {
                // Whatever went wrong, the events of this page are dropped, so the next call has to read them again.
                position = start;
                lastWritten = startWritten;
                plan = null;
            }
        }
    }

    /** Collects one page, and moves the reader's position as it goes. */
    private final class PageBuilder {
        private final LogPosition limit;
        private final List<LoggedEvent> events = new ArrayList<>();
        private @Nullable LogGap gap;
        private long bytes;
        private long cost;
        private boolean endsAtGap;

        PageBuilder(LogPosition limit) {
            this.limit = limit;
        }

        LogPage read() throws IOException {
            if (head.logPosition().isBefore(position)) {
                Instant lastIntact = segments.nextHeader().previousTime();
                reportGap(LogGap.Cause.DAMAGE, lastIntact, lastIntact, head.positionAtOpen());
            }
            while (hasRoom()) {
                readNext();
            }
            return new LogPage(Optional.ofNullable(gap), events, position.toPosition(), !position.isBefore(limit));
        }

        private boolean hasRoom() {
            return position.isBefore(limit) && bytes < TARGET_PAGE_BYTES && cost < MAX_PAGE_COST && !endsAtGap;
        }

        private void readNext() throws IOException {
            LogSegment segment = segments.get(position.segment());
            if (segment == null || position.ordinal() >= segment.summary().events()) {
                enterNextSegment(segment);
                return;
            }
            EventBatch recent = head.batchAt(position);
            // For a single source, the index skips the batches of the others faster than a walk through memory.
            if (recent != null
                    && (selection.singleSource().isEmpty()
                            || selection.sources().test(recent.source()))) {
                addEvents(recent);
                return;
            }
            try {
                readBlocks(segment);
            } catch (IOException e) {
                if (!segment.checkMissing()) {
                    throw e;
                }
                // If retention has just removed the segment, the next step reports that instead.
                if (segments.get(segment.id()) != null) {
                    skipDamage(
                            segment,
                            segment.summary().events(),
                            segment.summary().lastWritten());
                }
            }
        }

        private void enterNextSegment(@Nullable LogSegment previous) throws IOException {
            LogSegment next = segments.after(position.segment());
            if (next == null) {
                skipDeletedEnd(previous);
                return;
            }
            SegmentHeader header = next.header();
            LogPosition start = new LogPosition(next.id(), 0);
            Instant from = previous != null ? previous.summary().lastWritten() : estimateWriteTime(header);
            if (position.isBefore(header.previousEnd())) {
                LogGap.Cause cause =
                        segments.wasRemovedByRetention(position, next) ? LogGap.Cause.RETENTION : LogGap.Cause.DAMAGE;
                reportGap(cause, from, header.previousTime(), header.previousEnd());
            } else if (position.ordinal() > 0 && header.previousEnd().isBefore(position)) {
                reportGap(LogGap.Cause.DAMAGE, header.previousTime(), Instant.ofEpochSecond(next.id()), start);
            } else {
                position = start;
                plan = null;
            }
        }

        /** The newest segment was deleted while the log was closed, and nothing has been written since. */
        private void skipDeletedEnd(@Nullable LogSegment previous) throws IOException {
            if (!position.isBefore(head.positionAtOpen())) {
                throw new IOException("the log has no segment after " + position.toPosition());
            }
            SegmentHeader header = segments.nextHeader();
            Instant from = previous != null ? previous.summary().lastWritten() : estimateWriteTime(header);
            reportGap(LogGap.Cause.DAMAGE, from, header.previousTime(), head.positionAtOpen());
        }

        /**
         * Estimates when the event at the reader's position was written. A segment's id is the second at which it
         * began.
         */
        private Instant estimateWriteTime(SegmentHeader next) {
            if (lastWritten != null) {
                return lastWritten;
            }
            Instant began = Instant.ofEpochSecond(
                    Math.min(position.segment(), next.previousTime().getEpochSecond()));
            return began.isAfter(next.created()) ? began : next.created();
        }

        private void readBlocks(LogSegment segment) throws IOException {
            ReadPlan current = plan;
            if (current == null || position.ordinal() >= current.end()) {
                current = segment.plan(selection, position.ordinal());
                plan = current;
                cost += PLAN_COST;
            }
            if (!current.blocks().isEmpty()) {
                try (SegmentReader reader = segment.open()) {
                    for (IndexBlock block : current.blocks()) {
                        if (block.end() > position.ordinal() && !read(segment, reader, block)) {
                            return;
                        }
                    }
                }
            }
            advanceTo(current.end());
        }

        /** Adds a block's events to the page, and returns whether the page has room for another block. */
        private boolean read(LogSegment segment, SegmentReader reader, IndexBlock block) {
            advanceTo(block.first());
            if (!hasRoom()) {
                return false;
            }
            cost += block.endOffset() - block.offset();
            for (EventBatch batch : reader.read(block, selection, position.ordinal(), MAX_PAGE_BYTES)) {
                if (position.isBefore(batch.start()) && position.isBefore(limit)) {
                    skipDamage(segment, batch.start().ordinal(), batch.written());
                }
                if (endsAtGap || bytes >= MAX_PAGE_BYTES || !position.isBefore(limit)) {
                    return false;
                }
                addEvents(batch);
                if (position.isBefore(batch.end())) {
                    return false;
                }
            }
            if (position.ordinal() < block.end() && position.isBefore(limit)) {
                skipDamage(segment, block.end(), segment.summary().lastWritten());
            }
            return hasRoom();
        }

        private void addEvents(EventBatch batch) {
            cost += BATCH_COST;
            lastWritten = batch.written();
            int last = limit.segment() == position.segment() ? limit.ordinal() : Integer.MAX_VALUE;
            if (!batch.events().isEmpty() && selection.sources().test(batch.source())) {
                for (SegmentEvent event : batch.events()) {
                    if (event.end() > position.ordinal()
                            && event.end() <= last
                            && selection.includes(event.eventTime())) {
                        events.add(event);
                        bytes += event.entry().xml().length;
                        if (bytes >= MAX_PAGE_BYTES) {
                            position = position.withOrdinal(event.end());
                            return;
                        }
                    }
                }
            }
            advanceTo(batch.end().ordinal());
        }

        /** Moves forward within the segment, past events that have been added or are not selected. */
        private void advanceTo(int ordinal) {
            if (ordinal > position.ordinal()) {
                LogPosition target = position.withOrdinal(ordinal);
                position = target.isBefore(limit) ? target : limit;
            }
        }

        private void skipDamage(LogSegment segment, int ordinal, Instant to) {
            Instant from = lastWritten != null ? lastWritten : segment.header().previousTime();
            reportGap(LogGap.Cause.DAMAGE, from, to, position.withOrdinal(ordinal));
        }

        /**
         * Skips to {@code target} and reports a gap. A page has at most one gap, which precedes its events, so a later
         * gap ends the page and is reported by the next.
         */
        private void reportGap(LogGap.Cause cause, Instant from, Instant to, LogPosition target) {
            if (gap != null || !events.isEmpty()) {
                endsAtGap = true;
                return;
            }
            gap = new LogGap(cause, from, to.isBefore(from) ? from : to);
            position = target;
            plan = null;
        }
    }
}
