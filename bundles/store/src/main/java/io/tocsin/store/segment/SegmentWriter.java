package io.tocsin.store.segment;

import io.tocsin.store.disk.FileAppender;
import io.tocsin.store.disk.PrivateFiles;
import java.io.Closeable;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Adds batches to the newest segment, begins new segments, and carries the checkpoints from each into the next. */
public final class SegmentWriter implements Closeable {
    private final LogSegments segments;
    private final Clock clock;
    private final FileAppender disk;
    private final Map<String, Map<String, String>> checkpoints;
    private volatile @Nullable ActiveSegment open;

    public SegmentWriter(LogSegments segments, Clock clock, FileAppender disk) throws IOException {
        this.segments = segments;
        this.clock = clock;
        this.disk = disk;
        checkpoints = new ConcurrentHashMap<>(segments.checkpoints());
    }

    /** By source and feed. The inner maps never change. */
    public Map<String, Map<String, String>> checkpoints() {
        return checkpoints;
    }

    /** Begins a segment if none is open, or the open one is as large or as old as it may get. Says whether it did. */
    public synchronized boolean rollIfDue(long mostBytes, Duration mostAge) throws IOException {
        ActiveSegment current = open;
        boolean due =
                current == null || current.isFinished(mostBytes, clock.instant().minus(mostAge));
        if (due) {
            roll();
        }
        return due;
    }

    /** Completes the open segment, and begins the next. */
    public synchronized void roll() throws IOException {
        begin();
    }

    private ActiveSegment begin() throws IOException {
        close();
        Instant now = clock.instant();
        LogSegment newest = segments.newest();
        // Ids follow the clock, so that none comes again even if the newest files are lost or put back from a backup.
        long id = Math.max(now.getEpochSecond(), newest == null ? 1 : newest.id() + 1);
        List<BatchDraft> carried = new ArrayList<>();
        checkpoints.forEach((source, feeds) -> carried.add(new BatchDraft(source, List.of(), feeds)));
        LogSegment segment = segments.segment(id, segments.nextHeader());
        PrivateFiles.createDirectory(segments.directory());
        ActiveSegment begun = new ActiveSegment(segment, carried, now, disk);
        segments.add(segment);
        open = begun;
        return begun;
    }

    /** Stores a batch for each draft, or none. */
    public synchronized List<EventBatch> write(List<BatchDraft> drafts, boolean sync) throws IOException {
        ActiveSegment current = open;
        List<EventBatch> batches = (current == null ? begin() : current).write(drafts, clock.instant(), sync);
        for (BatchDraft draft : drafts) {
            if (!draft.checkpoints().isEmpty()) {
                checkpoints.merge(draft.source(), draft.checkpoints(), SegmentWriter::overlay);
            }
        }
        return batches;
    }

    private static Map<String, String> overlay(Map<String, String> older, Map<String, String> newer) {
        Map<String, String> merged = new HashMap<>(older);
        merged.putAll(newer);
        return merged;
    }

    public int unsyncedBytes() {
        ActiveSegment current = open;
        return current == null ? 0 : current.unsyncedBytes();
    }

    /** Makes all that is written durable, without holding up further writes. */
    public void sync() throws IOException {
        ActiveSegment current = open;
        if (current != null) {
            current.sync();
        }
    }

    @Override
    public synchronized void close() throws IOException {
        ActiveSegment current = open;
        if (current != null) {
            current.seal();
        }
        open = null;
    }
}
