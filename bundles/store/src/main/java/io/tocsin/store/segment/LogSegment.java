package io.tocsin.store.segment;

import io.tocsin.internal.log.LogSelection;
import io.tocsin.store.disk.PrivateFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One file of the log, together with its index. The index is rebuilt whenever it turns out to be missing or damaged.
 */
public final class LogSegment {
    static final String SUFFIX = ".log";
    static final String INDEX_SUFFIX = ".index";

    private static final Logger LOG = LoggerFactory.getLogger(LogSegment.class);
    private static final int MAX_LOGGED_OFFSETS = 10;

    private final long id;
    private final Path file;
    private final Path indexFile;
    private final SegmentHeader header;
    private final LogDirectory directory;
    private final Set<Integer> damagedOffsets = ConcurrentHashMap.newKeySet();
    private volatile SegmentIndex index;
    private volatile long sealedBytes;
    private volatile boolean active;
    private volatile boolean missing;
    private boolean deleted;

    /** Creates a segment that counts as empty until it is loaded, indexed or activated. */
    LogSegment(LogDirectory directory, long id, SegmentHeader header) {
        this.id = id;
        this.header = header;
        this.directory = directory;
        file = directory.file(id, SUFFIX);
        indexFile = directory.file(id, INDEX_SUFFIX);
        index = new ActiveIndex(header.previousTime());
    }

    public long id() {
        return id;
    }

    public SegmentHeader header() {
        return header;
    }

    public SegmentSummary summary() {
        return index.summary();
    }

    Path file() {
        return file;
    }

    /** Returns the disk space that the segment and its index take. */
    long bytes() {
        return missing ? 0 : Math.max(sealedBytes, summary().endOffset());
    }

    /** Returns how many events it holds, which is none once its file is known to be deleted. */
    int storedEvents() {
        return missing ? 0 : summary().events();
    }

    /** Returns the header for a segment that directly follows this one. */
    SegmentHeader nextHeader() {
        SegmentSummary summary = summary();
        LogPosition end = summary.events() == 0 ? header.previousEnd() : new LogPosition(id, summary.events());
        return new SegmentHeader(header.created(), end, summary.lastWritten());
    }

    /** Returns whether no writer has the file open any more. */
    boolean isSealed() {
        return !active;
    }

    /** Returns whether the file is gone, and reports that unless retention removed it. */
    public boolean checkMissing() {
        boolean gone = Files.notExists(file);
        if (gone != missing && !active) {
            setMissing(gone);
        }
        return gone;
    }

    private synchronized void setMissing(boolean gone) {
        if (gone && !missing && !deleted) {
            reportDeleted(directory, id);
        }
        missing = gone;
    }

    static void reportDeleted(LogDirectory directory, long id) {
        directory.damage().addLoss(directory.file(id, SUFFIX), "has been deleted, and the events in it are lost");
    }

    public SegmentReader open() throws IOException {
        return new SegmentReader(this, directory);
    }

    /** Returns the blocks to read for a selection, starting at an ordinal. */
    public ReadPlan plan(LogSelection selection, int from) throws IOException {
        SegmentIndex current = index;
        SegmentSummary summary = current.summary();
        if (!ReadPlan.overlaps(selection, summary.earliest(), summary.latest())) {
            return ReadPlan.empty(summary);
        }
        try {
            return current.plan(selection, from);
        } catch (IOException e) {
            return rebuild(current, e).plan(selection, from);
        }
    }

    Map<String, Map<String, String>> checkpoints() throws IOException {
        SegmentIndex current = index;
        try {
            return current.checkpoints();
        } catch (IOException e) {
            return rebuild(current, e).checkpoints();
        }
    }

    /** Loads the index file of an earlier run. Returns why it cannot be used, or null if it can. */
    @Nullable
    IOException loadIndex() {
        try {
            // If the length has changed, the old index still says how many events there were, so readers get a gap.
            return useIndexFile().segmentLength() == Files.size(file)
                    ? null
                    : new DamageException("the segment has changed its length");
        } catch (IOException e) {
            return e;
        }
    }

    /** Loads a complete segment of an earlier run, and rebuilds its index if necessary. */
    void load() throws IOException {
        IOException failure = loadIndex();
        if (failure != null) {
            rebuild(index, failure);
        }
    }

    /** Returns whether intact batches fill the file from the header up to {@code end}. */
    boolean isIntact(int end) throws IOException {
        try (SegmentReader reader = open()) {
            return reader.isIntact(SegmentHeader.BYTES, end);
        }
    }

    /**
     * Indexes the newest segment from what its file holds now.
     *
     * @param inherited the checkpoints of earlier segments
     * @param synced whether the file is on the disk, so that an index file may vouch for it
     */
    synchronized void reindex(Map<String, Map<String, String>> inherited, boolean synced) throws IOException {
        try (SegmentReader reader = open()) {
            ActiveIndex rebuilt = scan(reader, inherited);
            SegmentSummary found = rebuilt.summary();
            if (reader.hasReadFailed()
                    && found.endOffset() != reader.length()
                    && summary().events() == 0) {
                // Nothing says how many events the unreadable end held. One stands for them, so readers get a gap.
                rebuilt.addLoss(found.events() + 1, found.lastWritten(), found.endOffset());
            }
            if (synced) {
                seal(rebuilt);
            } else {
                index = rebuilt;
            }
        }
    }

    /** Marks the segment as being written. Its writer adds to the given index. */
    void activate(ActiveIndex activeIndex) {
        index = activeIndex;
        active = true;
    }

    private synchronized SegmentIndex rebuild(SegmentIndex failed, IOException cause) throws IOException {
        if (index == failed) {
            try (SegmentReader reader = open()) {
                LOG.info("Rebuilding the index of {}: {}", file, PrivateFiles.describe(cause));
                ActiveIndex rebuilt = scan(reader, Map.of());
                if (reader.hasReadFailed()) {
                    // The failure may pass, so the next start should look again.
                    index = rebuilt;
                } else {
                    syncAndSeal(rebuilt);
                }
            }
        }
        return index;
    }

    /** Events that the present index knows of and the file no longer has are indexed as lost. */
    private ActiveIndex scan(SegmentReader reader, Map<String, Map<String, String>> inherited) {
        ActiveIndex rebuilt = reader.index(inherited);
        SegmentSummary known = summary();
        rebuilt.addLoss(known.events(), known.lastWritten(), rebuilt.summary().endOffset());
        return rebuilt;
    }

    private void syncAndSeal(ActiveIndex complete) {
        try {
            // After a power cut, an index must not vouch for bytes that never reached the disk.
            PrivateFiles.sync(file);
            seal(complete);
        } catch (IOException e) {
            keepInMemory(complete, e);
        }
    }

    private void keepInMemory(ActiveIndex complete, IOException cause) {
        index = complete;
        LOG.warn("Cannot write {}, so the next start will rebuild it: {}", indexFile, PrivateFiles.describe(cause));
    }

    /** Writes the index of a complete, synced segment to its file. If that fails, the index stays in memory. */
    synchronized void seal(ActiveIndex complete) {
        active = false;
        if (deleted) {
            return;
        }
        try {
            PrivateFiles.replace(indexFile, complete.encode(id, Files.size(file)), false);
            useIndexFile();
        } catch (IOException e) {
            keepInMemory(complete, e);
        }
    }

    private IndexFile useIndexFile() throws IOException {
        IndexFile opened = IndexFile.open(directory, indexFile, id);
        sealedBytes = opened.segmentLength() + Files.size(indexFile);
        index = opened;
        return opened;
    }

    synchronized void delete() throws IOException {
        Files.deleteIfExists(indexFile);
        Files.deleteIfExists(file);
        deleted = true;
    }

    /** Counts and logs damage, once for each offset. */
    void reportDamage(int offset, String reason) {
        if (damagedOffsets.add(offset)) {
            directory.damage().addLoss(file, "is damaged at byte " + offset + ": " + reason);
            if (damagedOffsets.size() <= MAX_LOGGED_OFFSETS) {
                LOG.warn("Skipping what stands at byte {} of {}: {}", offset, file, reason);
            }
        }
    }
}
