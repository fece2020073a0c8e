package io.tocsin.store.segment;

import io.tocsin.store.disk.FileAppender;
import io.tocsin.store.disk.PrivateFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** The segment that is being written. One thread at a time may write, and another may {@link #sync} meanwhile. */
final class ActiveSegment {
    private static final int BUFFER_BYTES = 512 << 10;

    /** Bounds the index in memory where publishers make up sources freely. */
    private static final int MOST_SOURCES = 20_000;

    private final LogSegment segment;
    private final ActiveIndex index;
    private final FileAppender disk;
    private final Instant began;
    private final int preludeBytes;
    private final BinaryWriter buffer = new BinaryWriter(BUFFER_BYTES);
    private volatile FileChannel channel;
    private volatile int syncedBytes;
    private volatile boolean unreliable;

    /** Creates the file with its header and first batches, all or nothing. */
    ActiveSegment(LogSegment segment, List<BatchDraft> prelude, Instant now, FileAppender disk) throws IOException {
        this.segment = segment;
        this.disk = disk;
        began = now;
        index = new ActiveIndex(segment.header().previousTime());
        BinaryWriter start = new BinaryWriter(SegmentHeader.BYTES);
        segment.header().write(start);
        encode(prelude, now, start, 0).forEach(this::addToIndex);
        PrivateFiles.replace(segment.file(), start.from(0), true);
        segment.begin(index);
        preludeBytes = start.size();
        syncedBytes = preludeBytes;
        channel = FileChannel.open(segment.file(), StandardOpenOption.WRITE);
    }

    private record Encoded(EventBatch batch, int endOffset) {}

    /** Writes a batch for each draft. After a failure none of them is in the log, and they may be tried again. */
    List<EventBatch> write(List<BatchDraft> drafts, Instant now, boolean sync) throws IOException {
        int offset = index.summary().endOffset();
        long weight = drafts.stream().mapToLong(BatchDraft::weight).sum();
        BinaryWriter out = weight > BUFFER_BYTES ? new BinaryWriter(Math.toIntExact(weight)) : buffer;
        out.clear();
        List<Encoded> encoded = encode(drafts, now, out, offset);
        reopenAfterFailure();
        try {
            // In slices, since the JDK keeps a direct buffer as large as the largest write.
            for (int done = 0; done < out.size(); ) {
                ByteBuffer slice = out.from(done);
                done += disk.write(channel, slice.limit(Math.min(slice.limit(), BUFFER_BYTES)), (long) offset + done);
            }
            if (sync) {
                force(offset + out.size());
            }
        } catch (IOException e) {
            try (FileChannel failed = channel) {
                failed.truncate(offset);
            } catch (IOException also) {
                e.addSuppressed(also);
            }
            throw new IOException(segment.file() + ": " + PrivateFiles.describe(e), e);
        }
        encoded.forEach(this::addToIndex);
        return encoded.stream().map(Encoded::batch).toList();
    }

    /** What a failed write left behind has to go, or a later scan would find those events twice. */
    private void reopenAfterFailure() throws IOException {
        if (!channel.isOpen()) {
            channel = FileChannel.open(segment.file(), StandardOpenOption.WRITE);
            try {
                channel.truncate(index.summary().endOffset());
            } catch (IOException e) {
                channel.close();
                throw e;
            }
        }
    }

    private List<Encoded> encode(List<BatchDraft> drafts, Instant now, BinaryWriter out, int fileOffset) {
        List<Encoded> encoded = new ArrayList<>(drafts.size());
        LogPosition place = new LogPosition(segment.id(), index.summary().events());
        for (BatchDraft draft : drafts) {
            EventBatch batch = EventBatch.of(place, now, draft);
            BatchFormat.write(batch, fileOffset + out.size(), out);
            encoded.add(new Encoded(batch, fileOffset + out.size()));
            place = batch.end();
        }
        return encoded;
    }

    private void addToIndex(Encoded encoded) {
        index.add(encoded.batch(), encoded.endOffset());
    }

    int unsyncedBytes() {
        return index.summary().endOffset() - syncedBytes;
    }

    /** Makes what has been written durable. After a failure the file is not written to again. */
    void sync() throws IOException {
        int end = index.summary().endOffset();
        if (end <= syncedBytes || unreliable) {
            return;
        }
        try {
            force(end);
        } catch (ClosedChannelException e) {
            // The writer got in between: it sealed the segment, which syncs it, or it will open the file again.
        } catch (IOException e) {
            unreliable = true;
            throw e;
        }
    }

    private void force(int end) throws IOException {
        if (segment.isMissing()) {
            throw new IOException("the newest segment has been removed");
        }
        channel.force(false);
        syncedBytes = end;
    }

    /** Whether the next batch belongs in a new segment. */
    boolean isFinished(long mostBytes, Instant oldestStart) {
        SegmentSummary summary = index.summary();
        return unreliable
                || summary.endOffset() - preludeBytes >= mostBytes
                || index.sourceCount() >= MOST_SOURCES
                || (summary.events() > 0 && began.isBefore(oldestStart))
                || (!channel.isOpen() && segment.isMissing());
    }

    /** Syncs and closes the file, and writes its index. */
    void seal() throws IOException {
        if (!segment.isMissing()) {
            reopenAfterFailure();
            segment.seal(index);
        }
        channel.close();
    }
}
