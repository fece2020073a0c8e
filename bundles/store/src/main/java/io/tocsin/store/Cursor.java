package io.tocsin.store;

import io.tocsin.api.Position;
import io.tocsin.internal.log.Gap;
import io.tocsin.internal.log.LogReader;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.internal.log.Page;
import io.tocsin.internal.log.Selection;
import io.tocsin.store.segment.Batch;
import io.tocsin.store.segment.Block;
import io.tocsin.store.segment.Place;
import io.tocsin.store.segment.Plan;
import io.tocsin.store.segment.Segment;
import io.tocsin.store.segment.SegmentHeader;
import io.tocsin.store.segment.SegmentReader;
import io.tocsin.store.segment.Segments;
import io.tocsin.store.segment.StoredEvent;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads from memory where it can, and otherwise only the blocks that the indexes name. */
final class Cursor implements LogReader {
    /** A page that has this much ends with its block, so that the next need not read that block again. */
    private static final int PAGE_BYTES = 192 << 10;

    private static final int MOST_PAGE_BYTES = 320 << 10;

    /** What one page may look at without selecting it. */
    private static final int PAGE_WORK = 2 << 20;

    private static final int BATCH_WORK = 256;
    private static final int PLAN_WORK = 32 << 10;

    private final Segments segments;
    private final Head head;
    private final Selection selection;
    private Place place;
    private @Nullable Instant lastWritten;
    private @Nullable Plan plan;

    Cursor(Segments segments, Head head, Place place, Selection selection) {
        this.segments = segments;
        this.head = head;
        this.place = place;
        this.selection = selection;
    }

    @Override
    public Page next(Position until) throws IOException {
        Place limit = Place.of(until);
        Place readable = head.place();
        Place start = place;
        try {
            return new Turn(readable.isBefore(limit) ? readable : limit).read();
        } catch (IOException | RuntimeException e) {
            // The events of the page are dropped, so a second try has to meet them again.
            place = start;
            plan = null;
            throw e;
        }
    }

    /** The making of one page. */
    private final class Turn {
        private final Place limit;
        private final List<LoggedEvent> events = new ArrayList<>();
        private @Nullable Gap gap;
        private long bytes;
        private long work;
        private boolean gapAhead;

        Turn(Place limit) {
            this.limit = limit;
        }

        Page read() throws IOException {
            if (head.place().isBefore(place)) {
                Instant cut = segments.nextHeader().previousTime();
                skip(Gap.Cause.DAMAGE, cut, cut, head.atOpening());
            }
            while (wantsMore()) {
                step();
            }
            return new Page(Optional.ofNullable(gap), events, place.position(), !place.isBefore(limit));
        }

        private boolean wantsMore() {
            return place.isBefore(limit) && bytes < PAGE_BYTES && work < PAGE_WORK && !gapAhead;
        }

        private void step() throws IOException {
            Segment segment = segments.get(place.segment());
            if (segment == null || place.ordinal() >= segment.summary().events()) {
                enterNextSegment(segment);
                return;
            }
            Batch recent = head.batchAt(place);
            if (recent != null) {
                take(recent);
                return;
            }
            try {
                readBlocks(segment);
            } catch (IOException e) {
                if (!segment.isMissing()) {
                    throw e;
                }
                // If retention took it just now, the next step says so.
                if (segments.get(segment.id()) != null) {
                    segment.damaged(0, "the file has been removed");
                    skipDamage(
                            segment,
                            segment.summary().events(),
                            segment.summary().lastWritten());
                }
            }
        }

        private void enterNextSegment(@Nullable Segment left) throws IOException {
            Segment next = segments.after(place.segment());
            if (next == null) {
                throw new IOException("the log has no segment after " + place.position());
            }
            SegmentHeader header = next.header();
            Place start = new Place(next.id(), 0);
            Instant from = left != null ? left.summary().lastWritten() : since(header);
            if (place.isBefore(header.previousEnd())) {
                Gap.Cause cause = segments.hasBefore(next.id()) ? Gap.Cause.DAMAGE : Gap.Cause.RETENTION;
                skip(cause, from, header.previousTime(), header.previousEnd());
            } else if (place.ordinal() > 0 && header.previousEnd().isBefore(place)) {
                skip(Gap.Cause.DAMAGE, header.previousTime(), Instant.ofEpochSecond(next.id()), start);
            } else {
                place = start;
                plan = null;
            }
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

        private void readBlocks(Segment segment) throws IOException {
            Plan current = plan;
            if (current == null || place.ordinal() >= current.end()) {
                current = segment.plan(selection, place.ordinal());
                plan = current;
                work += PLAN_WORK;
            }
            if (!current.blocks().isEmpty()) {
                try (SegmentReader reader = segment.open()) {
                    for (Block block : current.blocks()) {
                        if (block.end() > place.ordinal() && !read(segment, reader, block)) {
                            return;
                        }
                    }
                }
            }
            passOver(current.end());
        }

        /** Says whether the page has room for another block. */
        private boolean read(Segment segment, SegmentReader reader, Block block) throws IOException {
            passOver(block.first());
            if (!wantsMore()) {
                return false;
            }
            work += block.endOffset() - block.offset();
            for (Batch batch : reader.read(block, selection, place.ordinal())) {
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

        private void take(Batch batch) {
            work += BATCH_WORK;
            lastWritten = batch.written();
            int last = limit.segment() == place.segment() ? limit.ordinal() : Integer.MAX_VALUE;
            if (!batch.events().isEmpty() && selection.sources().test(batch.source())) {
                for (StoredEvent event : batch.events()) {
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
                Place target = place.at(ordinal);
                place = target.isBefore(limit) ? target : limit;
            }
        }

        private void skipDamage(Segment segment, int ordinal, Instant to) {
            Instant from = lastWritten != null ? lastWritten : segment.header().previousTime();
            skip(Gap.Cause.DAMAGE, from, to, place.at(ordinal));
        }

        /** A page has its one gap before its events, so a later gap is left for the next page. */
        private void skip(Gap.Cause cause, Instant from, Instant to, Place target) {
            if (gap != null || !events.isEmpty()) {
                gapAhead = true;
                return;
            }
            gap = new Gap(cause, from, to.isBefore(from) ? from : to);
            place = target;
            plan = null;
        }
    }
}
