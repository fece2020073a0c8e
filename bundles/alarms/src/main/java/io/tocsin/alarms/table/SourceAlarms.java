package io.tocsin.alarms.table;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The rows of one source. Cleared rows are kept in the order of their clearing, so that the oldest can go first. */
final class SourceAlarms {
    final String name;
    final Map<String, AlarmRow> active = new LinkedHashMap<>();
    final Map<String, AlarmRow> cleared = new LinkedHashMap<>();

    /** How many active alarms each scope has, so that telemetry without alarms need not visit the rows. */
    private final Map<String, Integer> activeByScope = new HashMap<>();

    private long weight;

    SourceAlarms(String name) {
        this.name = name;
    }

    @Nullable
    AlarmRow find(String id) {
        AlarmRow row = active.get(id);
        return row != null ? row : cleared.get(id);
    }

    void put(AlarmRow row) {
        AlarmRow before = (row.active ? active : cleared).put(row.id, row);
        account(before != null ? before : (row.active ? cleared : active).remove(row.id), -1);
        account(row, 1);
    }

    void remove(AlarmRow row) {
        account((row.active ? active : cleared).remove(row.id), -1);
    }

    private void account(@Nullable AlarmRow row, int sign) {
        if (row == null) {
            return;
        }
        weight += (long) sign * row.weight();
        if (row.active && !row.scope.isEmpty()) {
            activeByScope.merge(row.scope, sign, (count, step) -> count + step == 0 ? null : count + step);
        }
    }

    boolean hasActive(String scope) {
        return activeByScope.containsKey(scope);
    }

    long weight() {
        return weight;
    }

    Stream<AlarmRow> rows() {
        return Stream.concat(active.values().stream(), cleared.values().stream());
    }
}
