package io.tocsin.alarms.table;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** Carries rows between the live table and one that is built from the stored past under new rules. */
public final class TableMerge {
    private TableMerge() {}

    /**
     * Puts an alarm into the new table whose raising event retention has taken.
     *
     * @param report what the new rules say about that event, if the alarm's rule has changed
     * @param aged the time up to which events are gone
     */
    public static void seed(AlarmTable rebuilt, AlarmRow row, Optional<AlarmReport> report, Instant aged) {
        AlarmRow seed = row.copy(row.modified);
        if (row.count == 1) {
            report.ifPresent(seed::describe);
        }
        if (row.reported.isAfter(aged)) {
            // The events that are still stored will be counted again, and how many came before them is not known.
            seed.count = 1;
        }
        seed.active |= row.changed.isAfter(aged);
        seed.announced = seed.status();
        synchronized (rebuilt) {
            rebuilt.put(seed);
        }
    }

    /**
     * Gives the live table the rebuilt version of each affected alarm. Returns the changes to announce, which are only
     * the differences between the two.
     *
     * @param isAffected is asked about rows of both tables
     */
    public static List<AlarmRow> merge(
            AlarmTable live, AlarmTable rebuilt, Predicate<AlarmRow> isAffected, Instant now) {
        List<AlarmRow> changes = new ArrayList<>();
        synchronized (live) {
            for (AlarmRow row : live.rows(true)) {
                if (isAffected.test(row) && rebuilt.rowOf(row.source, row.id) == null) {
                    live.remove(row);
                    addChange(changes, row.announced, row.clearedAt(now, ""), now);
                }
            }
            for (AlarmRow row : rebuilt.rows(true)) {
                AlarmRow before = live.rowOf(row.source, row.id);
                if (isAffected.test(row) || (before != null && isAffected.test(before))) {
                    AlarmRow next = row.copy(row.modified);
                    next.announced = next.status();
                    live.put(next);
                    addChange(changes, before == null ? AlarmRow.CLEARED : before.announced, next, now);
                }
            }
            rebuilt.overflows.forEach(live.overflows::putIfAbsent);
            rebuilt.gaps.missed.forEach(live.gaps.missed::putIfAbsent);
            rebuilt.gaps.listed.forEach(live.gaps.listed::putIfAbsent);
        }
        return changes;
    }

    /** Returns the changes that bring the stream up to a table, given the status that it last had for each id. */
    public static List<AlarmRow> changesSince(Map<String, String> announced, AlarmTable table, Instant now) {
        List<AlarmRow> changes = new ArrayList<>();
        table.rows(true).forEach(row -> addChange(changes, announced.getOrDefault(row.id, AlarmRow.CLEARED), row, now));
        return changes;
    }

    private static void addChange(List<AlarmRow> changes, String announced, AlarmRow row, Instant now) {
        if (!announced.equals(row.status())) {
            AlarmRow change = row.copy(now);
            change.changed = now;
            changes.add(change);
        }
    }
}
