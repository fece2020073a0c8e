package io.tocsin.store.segment;

import io.tocsin.internal.log.LogSelection;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** A segment's index in memory. It grows while the segment is written or scanned. */
final class ActiveIndex implements SegmentIndex {
    private static final int BLOCK_BYTES = 64 << 10;

    private final BinaryWriter table = new BinaryWriter(ReadPlan.ROW_BYTES * 16);
    private final Map<String, BitSet> blocksBySource = new HashMap<>();
    private final Map<String, Map<String, String>> checkpoints = new HashMap<>();
    private boolean checkpointsFrozen;
    private int blockOffset;
    private volatile SegmentSummary summary;

    ActiveIndex(Instant previousTime) {
        summary = new SegmentSummary(0, 0, SegmentHeader.BYTES, Long.MAX_VALUE, Long.MIN_VALUE, previousTime);
    }

    /** Adds the next batch, which must contain all its events. */
    synchronized void add(EventBatch batch, int endOffset) {
        if (batch.start().ordinal() > summary.events()) {
            addLoss(batch.start().ordinal(), batch.written(), summary.endOffset());
        }
        long earliest = Long.MAX_VALUE;
        long latest = Long.MIN_VALUE;
        for (SegmentEvent event : batch.events()) {
            earliest = Math.min(earliest, event.eventTime().getEpochSecond());
            latest = Math.max(latest, event.eventTime().getEpochSecond());
        }
        if (!batch.checkpoints().isEmpty()) {
            Map<String, String> feeds = checkpoints.computeIfAbsent(batch.source(), key -> new HashMap<>());
            if (checkpointsFrozen) {
                batch.checkpoints().forEach(feeds::putIfAbsent);
            } else {
                feeds.putAll(batch.checkpoints());
            }
        }
        extend(batch.source(), batch.end().ordinal(), batch.written(), endOffset, earliest, latest);
    }

    /**
     * Keeps the checkpoints as they are now, because the batches that follow lie behind a hole. A feed that has no
     * checkpoint yet still takes its first one, since resuming there is better than not resuming at all.
     *
     * @param inherited the checkpoints of earlier segments, in case the hole took this segment's copy of them
     */
    synchronized void freezeCheckpoints(Map<String, Map<String, String>> inherited) {
        if (!checkpointsFrozen) {
            checkpointsFrozen = true;
            inherited.forEach((source, feeds) ->
                    feeds.forEach(checkpoints.computeIfAbsent(source, key -> new HashMap<>())::putIfAbsent));
        }
    }

    /**
     * Records that the events up to an ordinal are unreadable. Their sources and times are unknown, so every reader
     * gets a gap.
     */
    synchronized void addLoss(int endOrdinal, Instant written, int endOffset) {
        if (endOrdinal > summary.events()) {
            extend(UNKNOWN_SOURCE, endOrdinal, written, endOffset, Long.MIN_VALUE, Long.MAX_VALUE);
        }
    }

    /** Allocates before it adds a row, so that it can be repeated after running out of memory. */
    private void extend(String source, int endOrdinal, Instant written, int endOffset, long earliest, long latest) {
        SegmentSummary before = summary;
        boolean newBlock = before.blocks() == 0 || before.endOffset() - blockOffset >= BLOCK_BYTES;
        int blocks = before.blocks() + (newBlock ? 1 : 0);
        boolean hasEvents = endOrdinal > before.events();
        if (hasEvents) {
            blocksBySource.computeIfAbsent(source, key -> new BitSet()).set(blocks - 1);
        }
        SegmentSummary after = new SegmentSummary(
                endOrdinal,
                blocks,
                endOffset,
                Math.min(earliest, before.earliest()),
                Math.max(latest, before.latest()),
                hasEvents ? written : before.lastWritten());
        if (newBlock) {
            table.reserve(ReadPlan.ROW_BYTES);
            blockOffset = before.endOffset();
            table.putInt(blockOffset).putInt(before.events()).putLong(earliest).putLong(latest);
        } else {
            ByteBuffer row = table.from(table.size() - ReadPlan.ROW_BYTES);
            row.putLong(ReadPlan.EARLIEST_OFFSET, Math.min(earliest, row.getLong(ReadPlan.EARLIEST_OFFSET)));
            row.putLong(ReadPlan.LATEST_OFFSET, Math.max(latest, row.getLong(ReadPlan.LATEST_OFFSET)));
        }
        summary = after;
    }

    @Override
    public SegmentSummary summary() {
        return summary;
    }

    @Override
    public ReadPlan plan(LogSelection selection, int from) {
        SegmentSummary planned = summary;
        List<String> sources = candidateSources(selection);
        // The predicate is the caller's code, so it runs outside the lock that the writer needs.
        sources.removeIf(source -> !SegmentIndex.selects(selection, source));
        synchronized (this) {
            BitSet candidates = new BitSet();
            sources.forEach(source -> candidates.or(blocksBySource.get(source)));
            return ReadPlan.of(planned, table.from(0), candidates, selection, from);
        }
    }

    private synchronized List<String> candidateSources(LogSelection selection) {
        Optional<String> single = selection.singleSource();
        if (single.isEmpty()) {
            return new ArrayList<>(blocksBySource.keySet());
        }
        List<String> sources = new ArrayList<>(List.of(UNKNOWN_SOURCE, single.get()));
        sources.removeIf(source -> !blocksBySource.containsKey(source));
        return sources;
    }

    synchronized int sourceCount() {
        return blocksBySource.size();
    }

    @Override
    public synchronized Map<String, Map<String, String>> checkpoints() {
        return Map.copyOf(checkpoints);
    }

    /** Returns the content of the index file, for a complete segment of the given length. */
    synchronized ByteBuffer encode(long segment, long segmentLength) {
        return IndexFile.encode(
                segment, segmentLength, summary, table.from(0), new TreeMap<>(blocksBySource), checkpoints);
    }
}
