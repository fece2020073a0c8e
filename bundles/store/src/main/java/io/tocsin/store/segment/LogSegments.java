package io.tocsin.store.segment;

import io.tocsin.store.disk.DamageReport;
import io.tocsin.store.disk.DiskIo;
import io.tocsin.store.disk.PrivateFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The segments in the log's directory, ordered from oldest to newest. It loads them at the start and notices those that
 * have been deleted. Any thread may use it.
 */
public final class LogSegments {
    private static final Logger LOG = LoggerFactory.getLogger(LogSegments.class);
    private static final Pattern FILE_NAME =
            Pattern.compile("([0-9]{" + LogDirectory.ID_DIGITS + "})(\\.log|\\.index)(\\.tmp)?");

    private final LogDirectory directory;
    private final ConcurrentNavigableMap<Long, LogSegment> byId = new ConcurrentSkipListMap<>();
    private final SegmentHeader firstHeader;
    private final SegmentMarker oldestMarker;
    private final SegmentMarker newestMarker;

    /** The newest segment that earlier runs made, which may have been deleted since; 0 if there was none. */
    private final long lastIdAtOpening;

    /** The oldest segment if it was deleted while the log was closed, until retention would have removed it; or 0. */
    private volatile long deletedOldest;

    private boolean newestNeedsRecovery;

    /** Finds what earlier runs left. If any file is of a later format, it fails before it has changed anything. */
    public LogSegments(Path path, Instant now, DiskIo io, DamageReport damage) throws IOException {
        directory = new LogDirectory(path, io, damage, new SharedEventLoader());
        List<Path> files;
        try (Stream<Path> listing = Files.list(path)) {
            files = listing.toList();
        }
        SortedMap<Long, Optional<SegmentHeader>> headers = readHeaders(directory, files);
        firstHeader = SegmentHeader.first(headers.values().stream()
                .flatMap(Optional::stream)
                .map(SegmentHeader::created)
                .findFirst()
                .orElse(now));
        oldestMarker = new SegmentMarker(directory, ".oldest", files);
        newestMarker = new SegmentMarker(directory, ".newest", files);
        for (Map.Entry<Long, Optional<SegmentHeader>> found : headers.entrySet()) {
            LogSegment segment = newSegment(found.getKey(), found.getValue().orElseGet(this::headerAfterNewest));
            if (found.getValue().isEmpty()) {
                segment.reportDamage(0, "the segment's header is damaged");
            }
            if (found.getKey().equals(headers.lastKey())) {
                newestNeedsRecovery = segment.loadIndex() != null;
            } else {
                segment.load();
            }
            add(segment);
        }
        lastIdAtOpening = Math.max(newestMarker.id(), headers.isEmpty() ? 0 : headers.lastKey());
        findDeletedSegments();
        removeLeftovers(files);
        LogSegment newest = newest();
        if (newest != null && (oldestMarker.id() == 0 || newestMarker.id() < newest.id())) {
            markEnds();
        }
    }

    /** Each header names the last earlier segment that had events, and the markers name the two ends of the log. */
    private void findDeletedSegments() {
        LogSegment oldest = oldest();
        long first = oldestMarker.id() > 0 || oldest == null ? oldestMarker.id() : oldest.id();
        Stream.concat(byId.values().stream().map(LogSegment::header), Stream.of(nextHeader()))
                .map(header -> header.previousEnd().segment())
                .filter(id -> id > 0 && id >= first && !byId.containsKey(id))
                .distinct()
                .forEach(id -> LogSegment.reportDeleted(directory, id));
        SegmentHeader oldestHeader = oldest == null ? nextHeader() : oldest.header();
        deletedOldest = oldestHeader.previousEnd().segment() >= first ? first : 0;
    }

    /** A crash can leave a file that was about to be renamed, and an operator the index of a deleted segment. */
    private void removeLeftovers(List<Path> files) throws IOException {
        for (Path file : files) {
            Matcher name = FILE_NAME.matcher(file.getFileName().toString());
            if (name.matches() && (name.group(3) != null || get(Long.parseLong(name.group(1))) == null)) {
                Files.deleteIfExists(file);
            }
        }
    }

    private static SortedMap<Long, Optional<SegmentHeader>> readHeaders(LogDirectory directory, List<Path> files)
            throws IOException {
        SortedMap<Long, Optional<SegmentHeader>> headers = new TreeMap<>();
        for (Path file : files) {
            String name = file.getFileName().toString();
            if (FILE_NAME.matcher(name).matches() && name.endsWith(LogSegment.SUFFIX)) {
                long id = Long.parseLong(name.substring(0, LogDirectory.ID_DIGITS));
                headers.put(id, SegmentHeader.read(directory, id));
            }
        }
        return headers;
    }

    /**
     * Indexes the segment that a crashed run was writing. That run may have ended after a failed sync, with bytes
     * that only the page cache has, so the file is first replaced with a copy.
     *
     * @return the file if that failed and has to be tried again, and otherwise null
     */
    @Nullable
    SegmentFile recoverNewest() throws IOException {
        LogSegment newest = newest();
        if (newest == null || !newestNeedsRecovery) {
            return null;
        }
        LOG.info("Recovering {}, which has no valid index", newest.file());
        SegmentFile file;
        int length;
        try {
            length = (int) Math.min(Files.size(newest.file()), Integer.MAX_VALUE);
            file = new SegmentFile(newest.file(), directory, 0);
        } catch (IOException e) {
            LOG.warn("Taking the newest segment as it is, since it cannot be written: {}", PrivateFiles.describe(e));
            reindex(newest);
            return null;
        }
        try {
            file.repair(length);
        } catch (IOException e) {
            LOG.error("Cannot sync the newest segment: {}", PrivateFiles.describe(e));
            newest.reindex(checkpointsBefore(newest), false);
            return file;
        }
        file.close();
        reindex(newest);
        return null;
    }

    /** Gives the newest segment, which must be synced, an index of what its file holds now. */
    void reindex(LogSegment newest) throws IOException {
        newest.reindex(checkpointsBefore(newest), true);
    }

    private Map<String, Map<String, String>> checkpointsBefore(LogSegment segment) throws IOException {
        LogSegment previous = value(byId.lowerEntry(segment.id()));
        return previous == null || previous.checkMissing() ? Map.of() : previous.checkpoints();
    }

    /** Reports complete segments that have been deleted. The writer looks after the one that it has open. */
    public void checkForDeletedFiles() {
        byId.values().stream().filter(LogSegment::isSealed).forEach(LogSegment::checkMissing);
    }

    LogDirectory directory() {
        return directory;
    }

    LogSegment newSegment(long id, SegmentHeader header) {
        return new LogSegment(directory, id, header);
    }

    void add(LogSegment segment) {
        byId.put(segment.id(), segment);
    }

    /** Brings the markers up to date, once the newest segment's file is on the disk. */
    void markEnds() {
        newestMarker.moveTo(highestId());
        if (oldestMarker.id() == 0) {
            oldestMarker.moveTo(byId.firstKey());
        }
    }

    /** Returns the highest id that a segment has had. */
    long highestId() {
        LogSegment newest = newest();
        return Math.max(lastIdAtOpening, newest == null ? 0 : newest.id());
    }

    public @Nullable LogSegment get(long id) {
        return byId.get(id);
    }

    /** Returns the next segment after an id, or null if there is none. */
    public @Nullable LogSegment after(long id) {
        return value(byId.higherEntry(id));
    }

    /** Returns the position so many events earlier, or the origin if no more than those are left. It does no I/O. */
    public LogPosition rewind(LogPosition from, int events) {
        int remaining = events;
        for (LogSegment segment :
                byId.headMap(from.segment(), true).descendingMap().values()) {
            int stored = segment.summary().events();
            int available = segment.id() == from.segment() ? Math.min(from.ordinal(), stored) : stored;
            if (available > remaining) {
                return new LogPosition(segment.id(), available - remaining);
            }
            remaining -= available;
        }
        return LogPosition.ORIGIN;
    }

    /** Returns whether retention explains that the events between a position and a later segment are gone. */
    public boolean wasRemovedByRetention(LogPosition position, LogSegment next) {
        return byId.lowerKey(next.id()) == null && (deletedOldest == 0 || position.segment() < deletedOldest);
    }

    /** Returns the position before the oldest event that retention has not removed. */
    public LogPosition tail() {
        long deleted = deletedOldest;
        return deleted > 0 ? new LogPosition(deleted, 0) : oldestHeader().previousEnd();
    }

    public @Nullable LogSegment oldest() {
        return value(byId.firstEntry());
    }

    public @Nullable LogSegment newest() {
        return value(byId.lastEntry());
    }

    private static @Nullable LogSegment value(Map.@Nullable Entry<Long, LogSegment> entry) {
        return entry == null ? null : entry.getValue();
    }

    /** Returns the oldest segment's header, which describes what retention has removed. */
    public SegmentHeader oldestHeader() {
        LogSegment oldest = oldest();
        return oldest == null ? firstHeader : oldest.header();
    }

    /** Returns the header for a segment that would begin now. */
    public SegmentHeader nextHeader() {
        SegmentHeader header = headerAfterNewest();
        LogSegment newest = newest();
        if (lastIdAtOpening <= (newest == null ? 0 : newest.id())) {
            return header;
        }
        // Nothing says how many events the deleted newest segment held, so every position in it gets a gap.
        Instant began = Instant.ofEpochSecond(Math.min(lastIdAtOpening, Instant.MAX.getEpochSecond()));
        return new SegmentHeader(header.created(), new LogPosition(lastIdAtOpening, Integer.MAX_VALUE), began);
    }

    private SegmentHeader headerAfterNewest() {
        LogSegment newest = newest();
        return newest == null ? firstHeader : newest.nextHeader();
    }

    /**
     * Returns the latest checkpoints. Every segment starts with a copy of all of them, and the segment before the
     * newest makes up for a copy that is damaged.
     */
    Map<String, Map<String, String>> checkpoints() throws IOException {
        List<LogSegment> all = byId.values().stream()
                .filter(segment -> !segment.checkMissing())
                .toList();
        Map<String, Map<String, String>> merged = new HashMap<>();
        for (LogSegment segment : all.subList(Math.max(0, all.size() - 2), all.size())) {
            segment.checkpoints()
                    .forEach((source, feeds) -> merged.computeIfAbsent(source, key -> new HashMap<>())
                            .putAll(feeds));
        }
        return merged;
    }

    /**
     * Deletes a segment for retention. It is hidden from readers before its file goes, and comes back if the deletion
     * fails.
     */
    public void remove(LogSegment segment) throws IOException {
        LogSegment next = after(segment.id());
        if (next != null) {
            // The marker moves first, so that a crash in between does not look like a deleted segment.
            oldestMarker.moveTo(next.id());
        }
        deletedOldest = 0;
        byId.remove(segment.id());
        try {
            segment.delete();
        } catch (IOException e) {
            add(segment);
            throw e;
        }
    }

    public long events() {
        return byId.values().stream().mapToLong(LogSegment::storedEvents).sum();
    }

    public long bytes() {
        return byId.values().stream().mapToLong(LogSegment::bytes).sum();
    }

    /** Returns the disk space that the log will take once its newest segment has grown to the given size. */
    public long bytesWhenFull(long segmentBytes) {
        LogSegment newest = newest();
        return bytes() + (newest == null ? 0 : Math.max(0, segmentBytes - newest.bytes()));
    }
}
