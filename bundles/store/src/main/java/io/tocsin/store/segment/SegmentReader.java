package io.tocsin.store.segment;

import io.tocsin.internal.log.LogSelection;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the intact batches in a segment's file, and reports what lies between them. */
public final class SegmentReader implements Closeable {
    private final LogSegment segment;
    private final FileWindow file;

    SegmentReader(LogSegment segment) throws IOException {
        this.segment = segment;
        file = new FileWindow(segment.file());
    }

    /** Told of each batch whose head is intact. */
    interface Visitor {
        /** {@code batch} is null if the body is damaged. */
        void visit(BatchFormat.Head head, @Nullable EventBatch batch);
    }

    /** The block's intact batches, with their selected events from ordinal {@code from} on. */
    public List<EventBatch> read(IndexBlock block, LogSelection selection, int from) throws IOException {
        List<EventBatch> batches = new ArrayList<>();
        scan(block.offset(), block.endOffset(), selection, from, (head, batch) -> {
            if (batch != null) {
                batches.add(batch);
            }
        });
        return batches;
    }

    /** Indexes the whole file. A batch at the end that was not written to its own end never was part of the log. */
    ActiveIndex index() throws IOException {
        ActiveIndex index = new ActiveIndex(segment.header().previousTime());
        scan(SegmentHeader.BYTES, file.length(), LogSelection.ALL, 0, (head, batch) -> {
            if (head.start().ordinal() < index.summary().events()) {
                segment.damaged(head.offset(), "it is out of order");
            } else if (batch == null) {
                index.addLoss(head.start().ordinal() + head.count(), head.written(), head.end());
            } else {
                index.add(batch, head.end());
            }
        });
        return index;
    }

    private void scan(int start, int end, LogSelection selection, int from, Visitor visitor) throws IOException {
        int limit = Math.min(end, file.length());
        int offset = start;
        while (offset < end) {
            BatchFormat.Head head = nextHead(offset, limit);
            if (head == null || head.offset() > offset) {
                segment.damaged(
                        offset, head == null ? "it is cut short or its head is damaged" : "its head is damaged");
            }
            if (head == null) {
                return;
            }
            visitor.visit(head, body(head, limit, selection, from));
            offset = head.end();
        }
    }

    private BatchFormat.@Nullable Head nextHead(int from, int limit) throws IOException {
        for (int offset = from; offset <= limit - BatchFormat.HEAD_BYTES; offset++) {
            BatchFormat.Head head =
                    BatchFormat.readHead(file.read(offset, BatchFormat.HEAD_BYTES, limit), segment.id(), offset);
            if (head != null && head.end() <= limit) {
                return head;
            }
        }
        return null;
    }

    private @Nullable EventBatch body(BatchFormat.Head head, int limit, LogSelection selection, int from)
            throws IOException {
        try {
            int offset = head.offset() + BatchFormat.HEAD_BYTES;
            return BatchFormat.readBody(head, file.read(offset, head.bodyLength(), limit), selection, from);
        } catch (DamageException e) {
            segment.damaged(head.offset(), String.valueOf(e.getMessage()));
            return null;
        }
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
