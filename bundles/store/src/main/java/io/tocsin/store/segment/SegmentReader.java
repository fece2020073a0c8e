package io.tocsin.store.segment;

import io.tocsin.internal.log.LogSelection;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds the intact batches in a segment's file, and reports anything between them as damage. */
public final class SegmentReader implements Closeable {
    private final LogSegment segment;
    private final FileWindow file;

    private final SharedEventLoader largeEvents;

    SegmentReader(LogSegment segment, LogDirectory directory) throws IOException {
        this.segment = segment;
        largeEvents = directory.largeEvents();
        file = directory.open(segment.file());
    }

    /** Receives each batch whose head is intact. */
    interface BatchVisitor {
        /** {@code batch} is null if the body is damaged. */
        void visit(BatchFormat.Head head, @Nullable EventBatch batch);
    }

    /**
     * Returns the block's intact batches, with their selected events from ordinal {@code from} on. A batch's events
     * end early once they have {@code maxBytes} of XML.
     */
    public List<EventBatch> read(IndexBlock block, LogSelection selection, int from, int maxBytes) {
        List<EventBatch> batches = new ArrayList<>();
        scan(block.offset(), block.endOffset(), new BatchQuery(selection, from, maxBytes, true), (head, batch) -> {
            if (batch != null) {
                batches.add(batch);
            }
        });
        return batches;
    }

    /**
     * Indexes the whole file. An incomplete batch at the end was never part of the log. The intact batches behind a
     * hole are kept, but the checkpoints stay as they were before it.
     *
     * @param inherited the checkpoints of earlier segments
     */
    ActiveIndex index(Map<String, Map<String, String>> inherited) {
        ActiveIndex index = new ActiveIndex(segment.header().previousTime());
        scan(SegmentHeader.BYTES, file.length(), BatchQuery.FOR_INDEX, (head, batch) -> {
            if (batch == null || head.offset() > index.summary().endOffset()) {
                index.freezeCheckpoints(inherited);
            }
            if (head.start().ordinal() < index.summary().events()) {
                segment.reportDamage(head.offset(), "it is out of order");
            } else if (batch == null) {
                index.addLoss(head.start().ordinal() + head.count(), head.written(), head.end());
            } else {
                index.add(batch, head.end());
            }
        });
        return index;
    }

    /** Returns whether intact batches fill a range that starts at a batch and ends after one. */
    boolean isIntact(int start, int end) {
        int[] intactEnd = {start};
        scan(start, end, BatchQuery.FOR_INDEX, (head, batch) -> {
            if (batch != null && head.offset() == intactEnd[0]) {
                intactEnd[0] = head.end();
            }
        });
        return intactEnd[0] == end;
    }

    /** Returns whether the disk has failed to read any part of the file. */
    boolean hasReadFailed() {
        return file.readFailures() > 0;
    }

    int length() {
        return file.length();
    }

    private void scan(int start, int end, BatchQuery query, BatchVisitor visitor) {
        int limit = Math.min(end, file.length());
        int offset = start;
        while (offset < end) {
            BatchFormat.Head head = findHead(offset, limit);
            if (head == null || head.offset() > offset) {
                segment.reportDamage(
                        offset, head == null ? "it is cut short or its head is damaged" : "its head is damaged");
            }
            if (head == null) {
                return;
            }
            visitor.visit(head, readBody(head, limit, query));
            offset = head.end();
        }
    }

    private BatchFormat.@Nullable Head findHead(int from, int limit) {
        for (int offset = from; offset <= limit - BatchFormat.HEAD_BYTES; offset++) {
            BatchFormat.Head head = headAt(offset, limit);
            if (head != null && head.end() <= limit) {
                return head;
            }
        }
        return null;
    }

    private BatchFormat.@Nullable Head headAt(int offset, int limit) {
        try {
            return BatchFormat.readHead(file.read(offset, BatchFormat.HEAD_BYTES, limit), segment.id(), offset);
        } catch (DamageException e) {
            return null;
        }
    }

    private @Nullable EventBatch readBody(BatchFormat.Head head, int limit, BatchQuery query) {
        try {
            int offset = head.offset() + BatchFormat.HEAD_BYTES;
            BinaryReader in = head.bodyLength() < SharedEventLoader.MIN_BYTES
                    ? new BinaryReader(file.read(offset, head.bodyLength(), limit))
                    : new LargeBatchReader(file, offset, head.end(), largeEvents);
            return BatchFormat.readBody(head, in, query);
        } catch (DamageException e) {
            segment.reportDamage(head.offset(), String.valueOf(e.getMessage()));
            return null;
        }
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
