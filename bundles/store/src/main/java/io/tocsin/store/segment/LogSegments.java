package io.tocsin.store.segment;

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
import java.util.concurrent.atomic.LongAdder;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The segments in a directory, oldest first. Any thread may use it. */
public final class LogSegments {
    static final int ID_DIGITS = 18;

    private static final Pattern NAME = Pattern.compile("([0-9]{" + ID_DIGITS + "})(\\.log|\\.index)(\\.tmp)?");

    private final Path directory;
    private final ConcurrentNavigableMap<Long, LogSegment> byId = new ConcurrentSkipListMap<>();
    private final LongAdder damagedBatches = new LongAdder();
    private final SegmentHeader origin;

    /** Recovers what earlier runs left. If any file is of a later format, it fails before it has changed anything. */
    public LogSegments(Path directory, Instant now) throws IOException {
        this.directory = directory;
        SortedMap<Long, Optional<SegmentHeader>> headers = readHeaders(directory);
        origin = SegmentHeader.first(headers.values().stream()
                .flatMap(Optional::stream)
                .map(SegmentHeader::created)
                .findFirst()
                .orElse(now));
        for (Map.Entry<Long, Optional<SegmentHeader>> found : headers.entrySet()) {
            LogSegment segment = segment(found.getKey(), found.getValue().orElseGet(this::nextHeader));
            if (found.getValue().isEmpty()) {
                segment.damaged(0, "the segment's header is damaged");
            }
            segment.load();
            add(segment);
        }
        removeLeftovers();
    }

    /** A crash can leave a file that was about to be renamed, and an operator the index of a deleted segment. */
    private void removeLeftovers() throws IOException {
        try (Stream<Path> files = Files.list(directory)) {
            for (Path file : files.toList()) {
                Matcher name = NAME.matcher(file.getFileName().toString());
                if (name.matches() && (name.group(3) != null || get(Long.parseLong(name.group(1))) == null)) {
                    Files.deleteIfExists(file);
                }
            }
        }
    }

    private static SortedMap<Long, Optional<SegmentHeader>> readHeaders(Path directory) throws IOException {
        SortedMap<Long, Optional<SegmentHeader>> headers = new TreeMap<>();
        try (Stream<Path> files = Files.list(directory)) {
            for (Path file : files.toList()) {
                String name = file.getFileName().toString();
                if (NAME.matcher(name).matches() && name.endsWith(LogSegment.SUFFIX)) {
                    long id = Long.parseLong(name.substring(0, ID_DIGITS));
                    headers.put(id, SegmentHeader.read(file, id));
                }
            }
        }
        return headers;
    }

    Path directory() {
        return directory;
    }

    LogSegment segment(long id, SegmentHeader header) {
        return new LogSegment(directory, id, header, damagedBatches);
    }

    void add(LogSegment segment) {
        byId.put(segment.id(), segment);
    }

    public @Nullable LogSegment get(long id) {
        return byId.get(id);
    }

    /** The oldest segment whose id is greater. */
    public @Nullable LogSegment after(long id) {
        return value(byId.higherEntry(id));
    }

    /** Whether any segment has a smaller id. */
    public boolean hasBefore(long id) {
        return byId.lowerKey(id) != null;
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

    /** What is known of the time before the oldest event that is kept. */
    public SegmentHeader oldestHeader() {
        LogSegment oldest = oldest();
        return oldest == null ? origin : oldest.header();
    }

    /** The header of a segment that would begin now. */
    public SegmentHeader nextHeader() {
        LogSegment newest = newest();
        return newest == null ? origin : newest.successor();
    }

    /** Every segment repeats all checkpoints. The one before the newest makes up for any copy that is damaged. */
    Map<String, Map<String, String>> checkpoints() throws IOException {
        List<LogSegment> all = List.copyOf(byId.values());
        Map<String, Map<String, String>> merged = new HashMap<>();
        for (LogSegment segment : all.subList(Math.max(0, all.size() - 2), all.size())) {
            segment.checkpoints()
                    .forEach((source, feeds) -> merged.computeIfAbsent(source, any -> new HashMap<>())
                            .putAll(feeds));
        }
        return merged;
    }

    /** Deletes a segment. Readers must not find it once its file may be gone, unless it could not be deleted. */
    public void remove(LogSegment segment) throws IOException {
        byId.remove(segment.id());
        try {
            segment.delete();
        } catch (IOException e) {
            add(segment);
            throw e;
        }
    }

    public long events() {
        return byId.values().stream()
                .mapToLong(segment -> segment.summary().events())
                .sum();
    }

    public long bytes() {
        return byId.values().stream().mapToLong(LogSegment::bytes).sum();
    }

    /** The room that the log will take once its newest segment has grown to the given size. */
    public long bytesWhenFull(long segmentBytes) {
        LogSegment newest = newest();
        return bytes() + (newest == null ? 0 : Math.max(0, segmentBytes - newest.bytes()));
    }

    public long damagedBatches() {
        return damagedBatches.sum();
    }
}
