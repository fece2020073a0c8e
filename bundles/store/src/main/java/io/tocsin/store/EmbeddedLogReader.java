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

/** Reads from memory where it can, and otherwise only the blocks that the indexes name. */
final class EmbeddedLogReader implements LogReader {
    /** A page that has this much ends with its block, so that the next need not read that block again. */
    private static final int PAGE_BYTES = 192 << 10;

    private static final int MOST_PAGE_BYTES = 320 << 10;

    /** What one page may look at without selecting it. */
    private static final int PAGE_WORK = 2 << 20;

    private static final int BATCH_WORK = 256;
    private static final int PLAN_WORK = 32 << 10;

    private final LogSegments segments;
    private final LogHead head;
    private final LogSelection selection;
    private LogPosition place;
    private @Nullable Instant lastWritten;
    private @Nullable ReadPlan plan;

    EmbeddedLogReader(LogSegments segments, LogHead head, LogPosition place, LogSelection selection) {
        this.segments = segments;
        this.head = head;
        this.place = place;
        this.selection = selection;
    }

    @Override
    public LogPage next(Position until) throws IOException {
        LogPosition limit = LogPosition.of(until);
        LogPosition readable = head.place();
        LogPosition start = place;
        Instant startWritten = lastWritten;
        LogPage page = null;
        try {
            page = new Turn(readable.isBefore(limit) ? readable : limit).read();
            return page;
        } finally {
            if (page == null) {
                // Whatever went wrong, the events of this page are dropped, so the next call has to read them again.
                place = start;
                lastWritten = startWritten;
                plan = null;
            }
        }
    }

    /** The making of one page. */
    private final class Turn {
        private final LogPosition limit;
        private final List<LoggedEvent> events = new ArrayList<>();
        private @Nullable LogGap gap;
        private long bytes;
        private long work;
        private boolean gapAhead;

        Turn(LogPosition limit) {
            this.limit = limit;
        }

        LogPage read() throws IOException {
            if (head.place().isBefore(place)) {
                Instant cut = segments.nextHeader().previousTime();
                skip(LogGap.Cause.DAMAGE, cut, cut, head.atOpening());
            }
            while (wantsMore()) {
                step();
            }
            return new LogPage(Optional.ofNullable(gap), events, place.position(), !place.isBefore(limit));
        }

        private boolean wantsMore() {
            return place.isBefore(limit) && bytes < PAGE_BYTES && work < PAGE_WORK && !gapAhead;
        }

        private void step() throws IOException {
            LogSegment segment = segments.get(place.segment());
            if (segment == null || place.ordinal() >= segment.summary().events()) {
                enterNextSegment(segment);
                return;
            }
            EventBatch recent = head.batchAt(place);
            // For a single source, the index skips the batches of the others faster than a walk through memory.
            if (recent != null
                    && (selection.singleSource().isEmpty()
                            || selection.sources().test(recent.source()))) {
                take(recent);
                return;
            }
            try {
                readBlocks(segment);
            } catch (IOException e) {
                if (!segment.checkMissing()) {
                    throw e;
                }
                // If retention took it just now, the next step says so.
                if (segments.get(segment.id()) != null) {
                    skipDamage(
                            segment,
                            segment.summary().events(),
                            segment.summary().lastWritten());
                }
            }
        }

        private void enterNextSegment(@Nullable LogSegment left) throws IOException {
            LogSegment next = segments.after(place.segment());
            if (next == null) {
                skipDeletedEnd(left);
                return;
            }
            SegmentHeader header = next.header();
            LogPosition start = new LogPosition(next.id(), 0);
            Instant from = left != null ? left.summary().lastWritten() : since(header);
            if (place.isBefore(header.previousEnd())) {
                LogGap.Cause cause =
                        segments.wasRemovedByRetention(place, next) ? LogGap.Cause.RETENTION : LogGap.Cause.DAMAGE;
                skip(cause, from, header.previousTime(), header.previousEnd());
            } else if (place.ordinal() > 0 && header.previousEnd().isBefore(place)) {
                skip(LogGap.Cause.DAMAGE, header.previousTime(), Instant.ofEpochSecond(next.id()), start);
            } else {
                place = start;
                plan = null;
            }
        }

        /** The newest segment was deleted while the log was closed, and nothing has been written since. */
        private void skipDeletedEnd(@Nullable LogSegment left) throws IOException {
            if (!place.isBefore(head.atOpening())) {
                throw new IOException("the log has no segment after " + place.position());
            }
            SegmentHeader header = segments.nextHeader();
            Instant from = left != null ? left.summary().lastWritten() : since(header);
            skip(LogGap.Cause.DAMAGE, from, header.previousTime(), head.atOpening());
        }

        /** When the reader's place was written, as near as it is known: a segment's id is the second it began. */
        private Instant since(SegmentHeader next) {
            if (lastWritten != null) {
                return lastWritten;
            }
            Instant began = Instant.ofEpochSecond(
                    Math.min(place.segment(), next.previousTime().getEpochSecond()));
            return began.isAfter(next.created()) ? began : next.created();
        }

        private void readBlocks(LogSegment segment) throws IOException {
            ReadPlan current = plan;
            if (current == null || place.ordinal() >= current.end()) {
                current = segment.plan(selection, place.ordinal());
                plan = current;
                work += PLAN_WORK;
            }
            if (!current.blocks().isEmpty()) {
                try (SegmentReader reader = segment.open()) {
                    for (IndexBlock block : current.blocks()) {
                        if (block.end() > place.ordinal() && !read(segment, reader, block)) {
                            return;
                        }
                    }
                }
            }
            passOver(current.end());
        }

        /** Says whether the page has room for another block. */
        private boolean read(LogSegment segment, SegmentReader reader, IndexBlock block) {
            passOver(block.first());
            if (!wantsMore()) {
                return false;
            }
            work += block.endOffset() - block.offset();
            for (EventBatch batch : reader.read(block, selection, place.ordinal(), MOST_PAGE_BYTES)) {
                if (place.isBefore(batch.start()) && place.isBefore(limit)) {
                    skipDamage(segment, batch.start().ordinal(), batch.written());
                }
                if (gapAhead || bytes >= MOST_PAGE_BYTES || !place.isBefore(limit)) {
                    return false;
                }
                take(batch);
                if (place.isBefore(batch.end())) {
                    return false;
                }
            }
            if (place.ordinal() < block.end() && place.isBefore(limit)) {
                skipDamage(segment, block.end(), segment.summary().lastWritten());
            }
            return wantsMore();
        }

        private void take(EventBatch batch) {
            work += BATCH_WORK;
            lastWritten = batch.written();
            int last = limit.segment() == place.segment() ? limit.ordinal() : Integer.MAX_VALUE;
            if (!batch.events().isEmpty() && selection.sources().test(batch.source())) {
                for (SegmentEvent event : batch.events()) {
                    if (event.end() > place.ordinal() && event.end() <= last && selection.includes(event.eventTime())) {
                        events.add(event);
                        bytes += event.entry().xml().length;
                        if (bytes >= MOST_PAGE_BYTES) {
                            place = place.at(event.end());
                            return;
                        }
                    }
                }
            }
            passOver(batch.end().ordinal());
        }

        /** Moves on within the segment, over events that are taken or not selected. */
        private void passOver(int ordinal) {
            if (ordinal > place.ordinal()) {
                LogPosition target = place.at(ordinal);
                place = target.isBefore(limit) ? target : limit;
            }
        }

        private void skipDamage(LogSegment segment, int ordinal, Instant to) {
            Instant from = lastWritten != null ? lastWritten : segment.header().previousTime();
            skip(LogGap.Cause.DAMAGE, from, to, place.at(ordinal));
        }

        /** A page has its one gap before its events, so a later gap is left for the next page. */
        private void skip(LogGap.Cause cause, Instant from, Instant to, LogPosition target) {
            if (gap != null || !events.isEmpty()) {
                gapAhead = true;
                return;
            }
            gap = new LogGap(cause, from, to.isBefore(from) ? from : to);
            place = target;
            plan = null;
        }
    }
}
