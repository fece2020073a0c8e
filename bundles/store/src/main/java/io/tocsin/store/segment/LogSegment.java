package io.tocsin.store.segment;

import io.tocsin.internal.log.LogSelection;
import io.tocsin.store.disk.PrivateFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One file of the log with its index, which it rebuilds whenever that proves missing or damaged. */
public final class LogSegment {
    static final String SUFFIX = ".log";
    static final String INDEX_SUFFIX = ".index";

    private static final Logger LOG = LoggerFactory.getLogger(LogSegment.class);
    private static final int MOST_REPORTS = 10;

    private final long id;
    private final Path file;
    private final Path indexFile;
    private final SegmentHeader header;
    private final LongAdder damagedBatches;
    private final Set<Integer> damagedOffsets = ConcurrentHashMap.newKeySet();
    private volatile SegmentIndex index;
    private volatile long sealedBytes;
    private boolean deleted;

    /** It counts as empty until {@link #load} or {@link #begin}. */
    LogSegment(Path directory, long id, SegmentHeader header, LongAdder damagedBatches) {
        this.id = id;
        this.header = header;
        this.damagedBatches = damagedBatches;
        file = path(directory, id, SUFFIX);
        indexFile = path(directory, id, INDEX_SUFFIX);
        index = new ActiveIndex(header.previousTime());
    }

    static Path path(Path directory, long id, String suffix) {
        String digits = Long.toString(id);
        return directory.resolve("0".repeat(LogSegments.ID_DIGITS - digits.length()) + digits + suffix);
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

    /** The room that it takes on disk. */
    long bytes() {
        return Math.max(sealedBytes, summary().endOffset());
    }

    /** The header that the next segment has, if none is missing. */
    SegmentHeader successor() {
        SegmentSummary summary = summary();
        LogPosition end = summary.events() == 0 ? header.previousEnd() : new LogPosition(id, summary.events());
        return new SegmentHeader(header.created(), end, summary.lastWritten());
    }

    /** Whether someone has removed the file. */
    public boolean isMissing() {
        return Files.notExists(file);
    }

    public SegmentReader open() throws IOException {
        return new SegmentReader(this);
    }

    /** What to read for a selection, from an ordinal on. */
    public ReadPlan plan(LogSelection selection, int from) throws IOException {
        SegmentIndex used = index;
        SegmentSummary summary = used.summary();
        if (!ReadPlan.overlaps(selection, summary.earliest(), summary.latest())) {
            return ReadPlan.nothing(summary);
        }
        try {
            return used.plan(selection, from);
        } catch (IOException e) {
            return rebuild(used, e).plan(selection, from);
        }
    }

    Map<String, Map<String, String>> checkpoints() throws IOException {
        SegmentIndex used = index;
        try {
            return used.checkpoints();
        } catch (IOException e) {
            return rebuild(used, e).checkpoints();
        }
    }

    /** Takes up a file of an earlier run. */
    void load() throws IOException {
        try {
            if (useIndexFile().segmentLength() != Files.size(file)) {
                // The old index still says how many events there were, so readers will learn of the loss.
                throw new DamageException("the segment has changed its length");
            }
        } catch (IOException e) {
            rebuild(index, e);
        }
    }

    /** Takes up a new file, whose writer adds to this index. */
    void begin(ActiveIndex growing) {
        index = growing;
    }

    private synchronized SegmentIndex rebuild(SegmentIndex failed, IOException cause) throws IOException {
        if (index == failed) {
            try (SegmentReader reader = open()) {
                LOG.info("Rebuilding the index of {}: {}", file, PrivateFiles.describe(cause));
                ActiveIndex rebuilt = reader.index();
                SegmentSummary known = failed.summary();
                rebuilt.addLoss(
                        known.events(), known.lastWritten(), rebuilt.summary().endOffset());
                seal(rebuilt);
            }
        }
        return index;
    }

    /** Moves the index of a complete segment to its file. Where that cannot be written, it serves from memory. */
    synchronized void seal(ActiveIndex complete) {
        if (deleted) {
            return;
        }
        try {
            // After a power cut, an index must not vouch for bytes that never reached the disk.
            PrivateFiles.sync(file);
            PrivateFiles.replace(indexFile, complete.encode(id, Files.size(file)), false);
            useIndexFile();
        } catch (IOException e) {
            index = complete;
            LOG.warn("Cannot write {}, so the next start will rebuild it: {}", indexFile, PrivateFiles.describe(e));
        }
    }

    private IndexFile useIndexFile() throws IOException {
        IndexFile opened = IndexFile.open(indexFile, id);
        sealedBytes = opened.segmentLength() + Files.size(indexFile);
        index = opened;
        return opened;
    }

    synchronized void delete() throws IOException {
        Files.deleteIfExists(indexFile);
        Files.deleteIfExists(file);
        deleted = true;
    }

    /** Counts and logs damage, once for each place. */
    public void damaged(int offset, String why) {
        if (damagedOffsets.add(offset)) {
            damagedBatches.increment();
            if (damagedOffsets.size() <= MOST_REPORTS) {
                LOG.warn("Skipping what stands at byte {} of {}: {}", offset, file, why);
            }
        }
    }
}
