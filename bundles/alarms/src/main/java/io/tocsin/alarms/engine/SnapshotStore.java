package io.tocsin.alarms.engine;

import io.tocsin.api.Position;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.log.EventLog;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Keeps snapshots in the log's state, which a cluster shares and retention does not touch. The newest lets a node start
 * without reading the whole log. A few older ones are spread over the time that the log covers, so that the past can be
 * asked for. A snapshot's parts are written first and the index last, so a crash leaves no half of one.
 */
final class SnapshotStore {
    static final String INDEX_TABLE = "alarms";
    static final String INDEX_KEY = "snapshots";
    static final String PARTS_TABLE = "alarm-snapshots";

    private static final String FORMAT = "1";
    private static final int MAX_SNAPSHOTS = 10;
    private static final Duration MIN_SPACING = Duration.ofMinutes(1);

    /** In Base64 this stays below the size that Kafka allows a record by default. */
    private static final int PART_BYTES = 512 << 10;

    /**
     * One line of the index. Several lines can name the same parts, if the table did not change between them.
     *
     * @param time no event before the position arrived later than this
     * @param position the table holds the events up to here
     * @param announced every announcement of a pending or later change lies after this position
     */
    record Entry(String name, int parts, Instant time, Position position, Position announced) {
        private String line() {
            return String.join("\t", name, Integer.toString(parts), time.toString(), position.text(), announced.text());
        }

        private static Entry parse(String line) {
            String[] fields = line.split("\t", -1);
            return new Entry(
                    fields[0],
                    Integer.parseInt(fields[1]),
                    Instant.parse(fields[2]),
                    new Position(fields[3]),
                    new Position(fields[4]));
        }

        private List<String> keys() {
            return IntStream.range(0, parts).mapToObj(part -> name + "-" + part).toList();
        }
    }

    /** Says that the state could be read, but does not hold a whole snapshot. */
    static final class DamagedException extends IOException {
        private static final long serialVersionUID = 1L;

        DamagedException(String message) {
            super(message);
        }
    }

    private final EventLog log;
    private final FilterEngine filters;

    SnapshotStore(EventLog log, FilterEngine filters) {
        this.log = log;
        this.filters = filters;
    }

    /** Returns the entries, oldest first. */
    List<Entry> index() throws IOException {
        List<String> lines =
                log.state().get(INDEX_TABLE, INDEX_KEY).orElse(FORMAT).lines().toList();
        if (lines.isEmpty() || !lines.get(0).equals(FORMAT)) {
            throw new IOException("the snapshots have a format that only a later release of Tocsin can read");
        }
        return lines.stream().skip(1).map(Entry::parse).toList();
    }

    Snapshot load(Entry entry) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        List<String> parts = new ArrayList<>();
        for (String key : entry.keys()) {
            parts.add(log.state()
                    .get(PARTS_TABLE, key)
                    .orElseThrow(() -> new DamagedException("part " + key + " is missing")));
        }
        try {
            parts.forEach(part -> bytes.writeBytes(Base64.getDecoder().decode(part)));
            return Snapshot.read(bytes.toByteArray(), filters);
        } catch (IOException | IllegalArgumentException e) {
            throw new DamagedException(entry.name() + " cannot be decoded: " + e.getMessage());
        }
    }

    Entry save(Snapshot snapshot, Instant time, Position position, Position announced) throws IOException {
        byte[] bytes = snapshot.toBytes();
        Entry entry = new Entry(
                UUID.randomUUID().toString(), (bytes.length + PART_BYTES - 1) / PART_BYTES, time, position, announced);
        int from = 0;
        for (String key : entry.keys()) {
            int to = Math.min(bytes.length, from + PART_BYTES);
            log.state().put(PARTS_TABLE, key, Base64.getEncoder().encodeToString(Arrays.copyOfRange(bytes, from, to)));
            from = to;
        }
        add(entry);
        return entry;
    }

    /** Makes an entry the newest, and removes what is no longer needed. */
    void add(Entry entry) throws IOException {
        List<Entry> before = index();
        List<Entry> kept = thin(before, entry, log.status().aged().orElse(Instant.MIN));
        log.state()
                .put(
                        INDEX_TABLE,
                        INDEX_KEY,
                        Stream.concat(Stream.of(FORMAT), kept.stream().map(Entry::line))
                                .collect(Collectors.joining("\n")));
        removeUnless(keysOf(before), kept);
    }

    /** Removes the parts that a crash or a failure left without an entry. */
    void removeOrphans() throws IOException {
        removeUnless(log.state().all(PARTS_TABLE).keySet(), index());
    }

    private void removeUnless(Set<String> keys, List<Entry> kept) throws IOException {
        Set<String> needed = keysOf(kept);
        for (String key : keys) {
            if (!needed.contains(key)) {
                log.state().remove(PARTS_TABLE, key);
            }
        }
    }

    private static Set<String> keysOf(List<Entry> entries) {
        return entries.stream().flatMap(entry -> entry.keys().stream()).collect(Collectors.toSet());
    }

    /** Keeps the newest entry, the last one before the log's start, and those between that are most evenly spread. */
    private static List<Entry> thin(List<Entry> older, Entry newest, Instant aged) {
        List<Entry> kept = new ArrayList<>(older);
        int last = kept.size() - 1;
        if (last > 0
                && Duration.between(kept.get(last - 1).time(), kept.get(last).time())
                                .compareTo(MIN_SPACING)
                        < 0) {
            kept.remove(last);
        }
        kept.add(newest);
        while (kept.size() > 2 && !kept.get(1).time().isAfter(aged)) {
            kept.remove(0);
        }
        if (kept.size() > MAX_SNAPSHOTS) {
            int closest = IntStream.range(1, kept.size() - 1)
                    .boxed()
                    .min(Comparator.comparing(i -> Duration.between(
                            kept.get(i - 1).time(), kept.get(i + 1).time())))
                    .orElseThrow();
            kept.remove(closest);
        }
        return kept;
    }
}
