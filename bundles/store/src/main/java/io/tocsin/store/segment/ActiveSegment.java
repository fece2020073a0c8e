package io.tocsin.store.segment;

import io.tocsin.store.disk.PrivateFiles;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** The segment that is being written. One thread at a time may write, and others may {@link #sync} meanwhile. */
final class ActiveSegment {
    private static final int BUFFER_BYTES = 512 << 10;

    /** Bounds the index in memory when publishers make up many source names. */
    private static final int MAX_SOURCES = 20_000;

    private final LogSegment segment;
    private final LogDirectory directory;
    private final ActiveIndex index;
    private final SegmentFile file;
    private final Instant createdAt;
    private final int initialBytes;
    private final BatchBuffer buffer = new BatchBuffer(BUFFER_BYTES);
    private volatile int syncedEvents;

    /** Creates the file atomically, with its header and its first batches. */
    ActiveSegment(LogSegment segment, LogDirectory directory, List<BatchDraft> firstBatches, Instant now)
            throws IOException {
        this.segment = segment;
        this.directory = directory;
        createdAt = now;
        index = new ActiveIndex(segment.header().previousTime());
        BatchBuffer start = new BatchBuffer(SegmentHeader.BYTES);
        segment.header().write(start.writer());
        addToIndex(encode(firstBatches, now, start, 0));
        PrivateFiles.replace(segment.file(), start.writer().from(0), true);
        segment.activate(index);
        initialBytes = start.size();
        file = new SegmentFile(segment.file(), directory, initialBytes);
    }

    private record EncodedBatch(EventBatch batch, int endOffset) {}

    LogSegment segment() {
        return segment;
    }

    SegmentFile file() {
        return file;
    }

    /** Writes a batch for each draft. After a failure none of them is in the log, and they may be tried again. */
    List<EventBatch> write(List<BatchDraft> drafts, Instant now, boolean sync) throws IOException {
        int offset = index.summary().endOffset();
        BatchBuffer out = bufferFor(drafts);
        try {
            List<EncodedBatch> encoded = encode(drafts, now, out, offset);
            List<EventBatch> batches = encoded.stream().map(EncodedBatch::batch).toList();
            Runnable indexing = () -> addToIndex(encoded);
            file.append(out.piecesFrom(0), offset, sync);
            LowMemory.retry(indexing);
            return batches;
        } finally {
            out.clear();
        }
    }

    private BatchBuffer bufferFor(List<BatchDraft> drafts) {
        long copiedBytes = 0;
        for (BatchDraft draft : drafts) {
            copiedBytes += draft.weight();
            for (int n = 0;
                    draft.weight() >= SharedEventLoader.MIN_BYTES
                            && n < draft.entries().size();
                    n++) {
                int length = draft.entries().get(n).xml().length;
                copiedBytes -= length >= SharedEventLoader.MIN_BYTES ? length : 0;
            }
        }
        return copiedBytes > BUFFER_BYTES ? new BatchBuffer(Math.toIntExact(copiedBytes)) : buffer;
    }

    private List<EncodedBatch> encode(List<BatchDraft> drafts, Instant now, BatchBuffer out, int fileOffset) {
        List<EncodedBatch> encoded = new ArrayList<>(drafts.size());
        LogPosition position = new LogPosition(segment.id(), index.summary().events());
        for (BatchDraft draft : drafts) {
            EventBatch batch = EventBatch.of(position, now, draft);
            BatchFormat.write(batch, fileOffset + out.size(), out);
            encoded.add(new EncodedBatch(batch, fileOffset + out.size()));
            position = batch.end();
        }
        return encoded;
    }

    /** Adds the batches that the index does not have yet, so it can be repeated. */
    private void addToIndex(List<EncodedBatch> batches) {
        for (EncodedBatch encoded : batches) {
            if (encoded.endOffset() > index.summary().endOffset()) {
                shareLargeEvents(encoded.batch());
                index.add(encoded.batch(), encoded.endOffset());
            }
        }
    }

    private void shareLargeEvents(EventBatch batch) {
        for (int n = 0; batch.weight() >= SharedEventLoader.MIN_BYTES && n < batch.count(); n++) {
            byte[] xml = batch.events().get(n).entry().xml();
            if (xml.length >= SharedEventLoader.MIN_BYTES) {
                directory
                        .largeEvents()
                        .put(batch.start().withOrdinal(batch.start().ordinal() + n), xml);
            }
        }
    }

    int unsyncedBytes() {
        return index.summary().endOffset() - file.syncedBytes();
    }

    /** Returns whether all events before a position are known to be on the disk. */
    boolean isSynced(LogPosition position) {
        return !new LogPosition(segment.id(), syncedEvents).isBefore(position);
    }

    /** Makes what has been written durable. */
    void sync() throws IOException {
        SegmentSummary summary = index.summary();
        file.sync(summary.endOffset());
        syncedEvents = summary.events();
    }

    /** Returns whether the next batch belongs in a new segment. */
    boolean isFinished(long maxBytes, Instant oldestStart) {
        SegmentSummary summary = index.summary();
        return summary.endOffset() - initialBytes >= maxBytes
                || index.sourceCount() >= MAX_SOURCES
                || (summary.events() > 0 && createdAt.isBefore(oldestStart));
    }

    /** Syncs and closes the file, and writes its index. If the sync fails, the segment stays active. */
    void seal() throws IOException {
        file.removePartialWrite(index.summary().endOffset());
        file.checkExists();
        sync();
        segment.seal(index);
        file.close();
    }
}
