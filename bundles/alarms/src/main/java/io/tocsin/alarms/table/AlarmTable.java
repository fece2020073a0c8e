package io.tocsin.alarms.table;

import io.tocsin.api.alarm.Alarm.Severity;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The active alarms, and the latest cleared ones. A source's rows depend only on that source's events, so the nodes of a
 * cluster agree although each reads the sources in another order. The one exception is a table whose memory is full.
 *
 * <p>One thread changes a table, and any thread may read it.
 */
public final class AlarmTable {
    /** The rule whose alarms Tocsin knows at first hand. No gap makes them uncertain, and a full source still gets one. */
    public static final String UNREACHABLE = "device-unreachable";

    /**
     * The raises that a source has lost to a limit.
     *
     * @param limit the key that sets the limit
     */
    public record Overflow(long raises, Instant latest, String limit) {}

    private static final int MAX_OVERFLOWS = 1_000;

    final Map<String, SourceAlarms> sources = new HashMap<>();
    final SourceGaps gaps = new SourceGaps();
    final Map<String, Overflow> overflows = new LinkedHashMap<>();

    /** The sources that are or lately were devices, by which their removal is noticed even across a restart. */
    final Set<String> devices = new HashSet<>();

    /** The source of each alarm that has changes which were not announced, by its id. */
    private final Map<String, String> flapping = new HashMap<>();

    private final Set<SourceAlarms> sourcesWithCleared = new LinkedHashSet<>();
    private final Map<Severity, Long> activeBySeverity = new EnumMap<>(Severity.class);
    private Consumer<AlarmRow> changes = row -> {};
    private AlarmLimits limits;
    private long weight;
    private long uncertain;
    private long version;

    public AlarmTable(AlarmLimits limits) {
        this.limits = limits;
    }

    /** Sets who is given the row after each raise, change of severity and clear. */
    public synchronized void announceTo(Consumer<AlarmRow> listener) {
        changes = listener;
    }

    public synchronized void setLimits(AlarmLimits newLimits) {
        limits = newLimits;
    }

    /** Applies what an event says about an alarm, and returns the alarm's id. */
    public synchronized String apply(AlarmReport report, ReportOrigin origin) {
        String id = report.id(origin.source());
        AlarmRow before = rowOf(origin.source(), id);
        if (report.kind() != AlarmReport.Kind.CLEAR) {
            AlarmRow row =
                    (before != null ? before : new AlarmRow(id, origin.source().intern())).raisedBy(report, origin);
            if ((before != null && before.active) || makeRoomFor(row)) {
                update(before, row, true);
            }
        } else if (before != null) {
            AlarmRow row = before.active ? before.clearedAt(origin.time(), "") : before.copy(origin.time());
            row.reported = origin.time();
            row.text = report.text().isEmpty() || !before.active ? row.text : AlarmRow.shorten(report.text());
            update(before, row, true);
        } else {
            gaps.noteUnknownClear(origin.source(), id, origin.time());
            version++;
        }
        return id;
    }

    /** Returns whether the source has said something about an alarm after a time. */
    public synchronized boolean isReportedSince(String source, String id, Instant time) {
        AlarmRow row = rowOf(source, id);
        return row != null ? row.reported.isAfter(time) : gaps.isClearedSince(id, time);
    }

    /** Clears the active alarms of a scope that a complete list lacks, which {@code isAbsent} tells by their ids. */
    public synchronized void clearAbsent(String source, String scope, Predicate<String> isAbsent, Instant time) {
        SourceAlarms rows = sources.get(source);
        if (rows != null && rows.hasActive(scope)) {
            for (AlarmRow row : activeOf(source)) {
                if (row.scope.equals(scope) && isAbsent.test(row.id)) {
                    update(row, row.clearedAt(time, ""), true);
                }
            }
        }
    }

    public synchronized void acknowledge(String source, String id, String user, Instant time) {
        AlarmRow row = rowOf(source, id);
        if (row != null && row.active) {
            AlarmRow next = row.copy(time);
            next.acknowledgedBy = user;
            put(next);
        }
    }

    public synchronized void clearByOperator(String source, String id, String user, Instant time) {
        AlarmRow row = rowOf(source, id);
        if (row != null && row.active) {
            update(row, row.clearedAt(time, user), false);
        }
    }

    /** Clears all alarms of a device that has been removed. */
    public synchronized void clearSource(String source, Instant time) {
        activeOf(source).forEach(row -> update(row, row.clearedAt(time, ""), false));
        gaps.forget(source);
        overflows.remove(source);
        version++;
    }

    /** Notes that events of a source are missing. */
    public synchronized void noteGap(String source, Instant time) {
        gaps.noteGap(source, time);
        doubt(source, time);
    }

    /** Notes that events of any source may be missing. */
    public synchronized void noteGapInLog(Instant time) {
        gaps.missedByAll = time;
        version++;
        List.copyOf(sources.keySet()).forEach(source -> doubt(source, time));
    }

    /** Notes that a source's lists have been applied. If it missed events after they were requested, doubt remains. */
    public synchronized void noteListRead(String source, Instant requested, Instant time) {
        gaps.noteList(source, requested);
        version++;
        if (gaps.unsettled(source).isPresent()) {
            doubt(source, time);
        }
    }

    private void doubt(String source, Instant time) {
        version++;
        activeOf(source).stream()
                .filter(row -> row.certain && !row.rule.equals(UNREACHABLE))
                .forEach(row -> put(row.asUncertain(time)));
    }

    /** Announces the present status of a source's alarms that flapped in an earlier minute than that of {@code time}. */
    public synchronized void endFlapping(String source, Instant time) {
        SourceAlarms rows = sources.get(source);
        if (rows != null) {
            rows.rows()
                    .filter(row -> flapping.containsKey(row.id) && !isSameMinute(row.changed, time))
                    .toList()
                    .forEach(row -> put(announce(row.copy(time))));
        }
    }

    private void update(@Nullable AlarmRow before, AlarmRow row, boolean limited) {
        if (!row.status().equals(before == null ? AlarmRow.CLEARED : before.status())) {
            row.changesInMinute = isSameMinute(row.changed, row.modified) ? row.changesInMinute + 1 : 1;
            row.changed = row.modified;
            if (!limited || row.changesInMinute <= limits.changesPerMinute()) {
                announce(row);
            }
        }
        SourceAlarms rows = put(row);
        if (rows.cleared.size() > AlarmLimits.MAX_CLEARED_PER_SOURCE) {
            dropOldestCleared(rows);
        }
    }

    private AlarmRow announce(AlarmRow row) {
        if (!row.announced.equals(row.status())) {
            row.announced = row.status();
            changes.accept(row);
        }
        return row;
    }

    /** Returns whether two times count together for the limit on flapping. */
    public static boolean isSameMinute(Instant one, Instant other) {
        return one.getEpochSecond() / 60 == other.getEpochSecond() / 60;
    }

    /** Drops cleared rows until an alarm that becomes active fits. If it cannot fit, that is noted. */
    private boolean makeRoomFor(AlarmRow row) {
        SourceAlarms rows = sources.getOrDefault(row.source, new SourceAlarms(row.source));
        if (!row.rule.equals(UNREACHABLE)) {
            if (rows.active.size() >= limits.perSource()) {
                return refuse(row, "source.max");
            }
            while (rows.weight() + row.weight() > limits.memoryPerSource()) {
                if (rows.cleared.isEmpty()) {
                    return refuse(row, "memory.max");
                }
                dropOldestCleared(rows);
            }
        }
        while (weight + row.weight() > limits.memory()) {
            if (sourcesWithCleared.isEmpty()) {
                return refuse(row, "memory.max");
            }
            dropOldestCleared(sourcesWithCleared.iterator().next());
        }
        return true;
    }

    private boolean refuse(AlarmRow row, String limit) {
        Overflow before = overflows.remove(row.source);
        overflows.put(row.source, new Overflow(before == null ? 1 : before.raises() + 1, row.modified, limit));
        if (overflows.size() > MAX_OVERFLOWS) {
            overflows.remove(overflows.keySet().iterator().next());
        }
        version++;
        return false;
    }

    private void dropOldestCleared(SourceAlarms rows) {
        AlarmRow oldest = rows.cleared.values().iterator().next();
        announce(oldest.copy(oldest.modified));
        remove(oldest);
    }

    SourceAlarms put(AlarmRow row) {
        SourceAlarms rows = sources.computeIfAbsent(row.source, SourceAlarms::new);
        account(rows.find(row.id), -1);
        rows.put(row);
        account(row, 1);
        boolean overLimit = row.changesInMinute > limits.changesPerMinute() && isSameMinute(row.changed, row.modified);
        if (overLimit || !row.announced.equals(row.status())) {
            flapping.put(row.id, row.source);
        } else {
            flapping.remove(row.id);
        }
        tidy(rows);
        return rows;
    }

    void remove(AlarmRow row) {
        SourceAlarms rows = Objects.requireNonNull(sources.get(row.source));
        rows.remove(row);
        account(row, -1);
        flapping.remove(row.id);
        tidy(rows);
    }

    private void tidy(SourceAlarms rows) {
        version++;
        if (!rows.cleared.isEmpty()) {
            sourcesWithCleared.add(rows);
            return;
        }
        sourcesWithCleared.remove(rows);
        if (rows.active.isEmpty()) {
            sources.remove(rows.name);
        }
    }

    private void account(@Nullable AlarmRow row, int sign) {
        if (row != null) {
            weight += (long) sign * row.weight();
            activeBySeverity.merge(row.severity, row.active ? sign : 0L, Long::sum);
            uncertain += row.active && !row.certain ? sign : 0;
        }
    }

    @Nullable
    AlarmRow rowOf(String source, String id) {
        SourceAlarms rows = sources.get(source);
        return rows == null ? null : rows.find(id);
    }

    /** Returns whether a source has as many active alarms as it may. */
    public synchronized boolean isFull(String source) {
        SourceAlarms rows = sources.get(source);
        return rows != null && rows.active.size() >= limits.perSource();
    }

    public synchronized boolean contains(String source, String id) {
        return rowOf(source, id) != null;
    }

    public synchronized List<AlarmRow> activeOf(String source) {
        SourceAlarms rows = sources.get(source);
        return rows == null ? List.of() : List.copyOf(rows.active.values());
    }

    /** Returns a new list of the rows. The cleared rows of a source are in the order of their clearing. */
    public synchronized List<AlarmRow> rows(boolean withCleared) {
        List<AlarmRow> all = new ArrayList<>();
        for (SourceAlarms rows : sources.values()) {
            all.addAll(rows.active.values());
            all.addAll(withCleared ? rows.cleared.values() : List.of());
        }
        return all;
    }

    public synchronized Optional<AlarmRow> find(String id) {
        return sources.values().stream()
                .map(rows -> rows.find(id))
                .filter(Objects::nonNull)
                .findFirst();
    }

    /** Returns when the source last missed events, unless its alarm list has been read since. */
    public synchronized Optional<Instant> unsettledGap(String source) {
        return gaps.unsettled(source);
    }

    public synchronized Set<String> devices() {
        return Set.copyOf(devices);
    }

    public synchronized void updateDevices(Set<String> added, Set<String> forgotten) {
        version += devices.addAll(added) ? 1 : 0;
        version += devices.removeAll(forgotten) ? 1 : 0;
    }

    /** Returns the rows whose changes are being held back. */
    public synchronized List<AlarmRow> flapping() {
        return flapping.entrySet().stream()
                .map(alarm -> Objects.requireNonNull(rowOf(alarm.getValue(), alarm.getKey())))
                .toList();
    }

    /** Returns the overflows by source. */
    public synchronized Map<String, Overflow> overflows() {
        return new TreeMap<>(overflows);
    }

    public synchronized long countActive(Severity severity) {
        return activeBySeverity.getOrDefault(severity, 0L);
    }

    public synchronized long countUncertain() {
        return uncertain;
    }

    /** Returns an estimate of the heap that the rows take, in bytes. */
    public synchronized long weight() {
        return weight;
    }

    /** Returns a number that grows whenever anything changes. */
    public synchronized long version() {
        return version;
    }
}
