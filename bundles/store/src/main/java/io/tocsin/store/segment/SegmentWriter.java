package io.tocsin.store.segment;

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
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Adds batches to the newest segment, begins new segments, and carries the checkpoints from each into the next.
 *
 * <p>After a failed sync nothing more is written until the segment has been copied to a new file. If some bytes
 * turn out to be gone, the checkpoints are rolled back to before the loss, so that the devices are asked again.
 */
public final class SegmentWriter implements Closeable {
    private static final Logger LOG = LoggerFactory.getLogger(SegmentWriter.class);

    private final LogSegments segments;
    private final Clock clock;
    private final RollbackListener rollbackListener;
    private volatile Map<String, Map<String, String>> checkpoints;
    private volatile @Nullable ActiveSegment active;

    /** The file that a crashed run was writing, until it is known to be on the disk. */
    private volatile @Nullable SegmentFile recovering;

    private final AtomicInteger rollbacks = new AtomicInteger();
    private volatile @Nullable String repairFailure;

    /** Learns that events which had been readable are lost, and that the checkpoints have been rolled back. */
    public interface RollbackListener {
        void rolledBack(long damagedSegment);
    }

    /** Takes over the segments of earlier runs. The listener is not called before this returns. */
    public SegmentWriter(LogSegments segments, Clock clock, RollbackListener rollbackListener) throws IOException {
        this.segments = segments;
        this.clock = clock;
        this.rollbackListener = rollbackListener;
        recovering = segments.recoverNewest();
        checkpoints = new ConcurrentHashMap<>(segments.checkpoints());
    }

    /** Returns the checkpoints by source and feed. The inner maps never change. */
    public Map<String, Map<String, String>> checkpoints() {
        return checkpoints;
    }

    /** Returns how often the checkpoints have been rolled back since the log was opened. */
    public int rollbacks() {
        return rollbacks.get();
    }

    /** Returns why the last repair failed, for as long as one is needed. */
    public Optional<String> repairFailure() {
        return Optional.ofNullable(repairFailure);
    }

    /** Begins a segment if none is active, or if the active one is too large or too old. Returns whether it did. */
    public synchronized boolean rollIfDue(long maxBytes, Duration maxAge) throws IOException {
        repair();
        ActiveSegment current = active;
        boolean due =
                current == null || current.isFinished(maxBytes, clock.instant().minus(maxAge));
        if (due) {
            roll();
        }
        return due;
    }

    /** Completes the active segment, and begins the next. */
    public synchronized void roll() throws IOException {
        sealActive();
        Instant now = clock.instant();
        // Ids follow the clock, so that none is used again even if the newest files are lost or restored from a backup.
        long id = Math.max(now.getEpochSecond(), segments.highestId() + 1);
        List<BatchDraft> carried = new ArrayList<>();
        checkpoints.forEach((source, feeds) -> carried.add(new BatchDraft(source, List.of(), feeds)));
        LogSegment segment = segments.newSegment(id, segments.nextHeader());
        PrivateFiles.createDirectory(segments.directory().path());
        ActiveSegment created = new ActiveSegment(segment, segments.directory(), carried, now);
        segments.add(segment);
        active = created;
        segments.markEnds();
    }

    /**
     * Stores a batch for each draft, or none. The caller holds this object's lock, and has called {@link #rollIfDue}
     * under it.
     */
    public List<EventBatch> write(List<BatchDraft> drafts, boolean sync) throws IOException {
        Runnable updateCheckpoints = () -> {
            for (BatchDraft draft : drafts) {
                if (!draft.checkpoints().isEmpty()) {
                    checkpoints.merge(draft.source(), draft.checkpoints(), SegmentWriter::overlay);
                }
            }
        };
        List<EventBatch> batches = Objects.requireNonNull(active).write(drafts, clock.instant(), sync);
        LowMemory.retry(updateCheckpoints);
        return batches;
    }

    private static Map<String, String> overlay(Map<String, String> older, Map<String, String> newer) {
        Map<String, String> merged = new HashMap<>(older);
        merged.putAll(newer);
        return merged;
    }

    public int unsyncedBytes() {
        ActiveSegment current = active;
        return current == null ? 0 : current.unsyncedBytes();
    }

    /** Returns whether all events before a position are known to be on the disk. */
    public boolean isSynced(LogPosition position) {
        ActiveSegment current = active;
        return current != null && current.isSynced(position);
    }

    /** Makes all that is written durable. Unless a repair is needed, it does not hold up further writes. */
    public void sync() throws IOException {
        ActiveSegment current = active;
        if (current != null) {
            current.sync();
        } else if (recovering != null) {
            throw new IOException("the newest segment is not on the disk yet: "
                    + repairFailure().orElse("it is being written again"));
        }
    }

    /** Repairs the active file if a sync has failed or if the file was deleted. Otherwise it takes no lock. */
    public void repairIfNeeded() throws IOException {
        ActiveSegment current = active;
        if (recovering != null || (current != null && needsRepair(current))) {
            repair();
        }
    }

    private static boolean needsRepair(ActiveSegment segment) {
        try {
            segment.file().checkExists();
        } catch (IOException e) {
            return true;
        }
        return segment.file().needsRepair();
    }

    private synchronized void repair() throws IOException {
        ActiveSegment current = active;
        SegmentFile file = current != null ? current.file() : recovering;
        if (file == null || !file.needsRepair()) {
            return;
        }
        LogSegment segment = current != null ? current.segment() : Objects.requireNonNull(segments.newest());
        int end = segment.summary().endOffset();
        try {
            file.repair(end);
            boolean intact = segment.isIntact(end);
            if (intact && current != null) {
                file.finishRepair(end);
                LOG.info("{} has been written again, and no event is lost", segment.file());
            } else {
                sealFromDisk(segment, file, intact);
            }
            repairFailure = null;
        } catch (IOException e) {
            repairFailure = PrivateFiles.describe(e);
            throw e;
        }
    }

    /** Ends a segment with an index of what the disk really holds, and takes the checkpoints from there. */
    private void sealFromDisk(LogSegment segment, SegmentFile file, boolean intact) throws IOException {
        segments.reindex(segment);
        if (!intact) {
            checkpoints = new ConcurrentHashMap<>(segments.checkpoints());
            rollbacks.incrementAndGet();
            LOG.error("Events in {} never reached the disk. Devices are asked for them again", segment.file());
            rollbackListener.rolledBack(segment.id());
        }
        active = null;
        recovering = null;
        file.close();
    }

    private void sealActive() throws IOException {
        repairIfNeeded();
        ActiveSegment current = active;
        if (current != null) {
            current.seal();
            active = null;
        }
    }

    /** Completes the active segment. If that fails it gets no index, so the next start recovers it as after a crash. */
    @Override
    public synchronized void close() throws IOException {
        try {
            sealActive();
        } finally {
            ActiveSegment current = active;
            SegmentFile file = current != null ? current.file() : recovering;
            if (file != null) {
                file.close();
            }
        }
    }
}
