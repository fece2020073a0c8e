package io.tocsin.alarms.upkeep;

import io.tocsin.alarms.engine.AlarmEngine;
import io.tocsin.alarms.events.TableEvents;
import io.tocsin.alarms.rules.RuleSet;
import io.tocsin.alarms.table.AlarmRow;
import io.tocsin.alarms.table.AlarmTable;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.status.DeviceDirectory;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Notices that a device has been removed, or that a minute of flapping is over, and stores an event that says so. The
 * table itself only ever follows the log, so all nodes and every later reading agree on when that was.
 */
public final class TableUpkeep implements AlarmEngine.Task {
    /** A removed device's last events can be stored after its removal, so it is watched for this long. */
    private static final Duration REMOVAL_WATCH = Duration.ofMinutes(1);

    /** How long an event that was stored gets to take effect before it is stored again. */
    private static final Duration REPEAT_AFTER = Duration.ofSeconds(5);

    private static final Duration COMPARE_INTERVAL = Duration.ofSeconds(10);
    private static final int MAX_NOTES_PER_RUN = 1_000;

    private record Note(String source, String name) {}

    private final EventLog log;
    private final DeviceDirectory directory;
    private final Clock clock;
    private final Map<Note, Instant> recentNotes = new HashMap<>();
    private final Map<String, Instant> missingSince = new HashMap<>();
    private final Set<String> removalStored = ConcurrentHashMap.newKeySet();
    private @Nullable Map<String, Map<String, String>> compared;
    private Instant comparedAt = Instant.EPOCH;
    private int notesLeft;

    public TableUpkeep(EventLog log, DeviceDirectory directory, Clock clock) {
        this.directory = directory;
        this.log = log;
        this.clock = clock;
    }

    @Override
    public void run(AlarmTable table, RuleSet rules, boolean announcing) {
        if (!announcing || log.status().problem().isPresent()) {
            return;
        }
        Instant now = clock.instant();
        notesLeft = MAX_NOTES_PER_RUN;
        recentNotes.values().removeIf(time -> isOlder(time, REPEAT_AFTER, now));
        for (AlarmRow row : table.flapping()) {
            if (!AlarmTable.isSameMinute(row.changed(), now)) {
                store(new Note(row.source(), TableEvents.FLAPPING_ENDED), now, () -> {});
            }
        }
        compare(directory.devices(), table, now);
        noteRemovals(table, now);
    }

    @SuppressWarnings("ReferenceEquality") // Each change gives a new map, and comparing contents is the work to avoid.
    private void compare(Map<String, Map<String, String>> defined, AlarmTable table, Instant now) {
        if (defined == compared && !isOlder(comparedAt, COMPARE_INTERVAL, now)) {
            return;
        }
        Set<String> devices = defined.keySet();
        compared = defined;
        comparedAt = now;
        table.updateDevices(devices, Set.of());
        missingSince.keySet().removeIf(devices::contains);
        removalStored.retainAll(missingSince.keySet());
        table.devices().stream()
                .filter(name -> !devices.contains(name))
                .forEach(name -> missingSince.putIfAbsent(name, now));
    }

    /** A removal is stored even for a device without alarms, since a later rule may find some in its past. */
    private void noteRemovals(AlarmTable table, Instant now) {
        Set<String> forgotten = new HashSet<>();
        missingSince.forEach((device, since) -> {
            if (!removalStored.contains(device) || !table.activeOf(device).isEmpty()) {
                store(new Note(device, TableEvents.DEVICE_REMOVED), now, () -> removalStored.add(device));
            } else if (isOlder(since, REMOVAL_WATCH, now)) {
                forgotten.add(device);
            }
        });
        missingSince.keySet().removeAll(forgotten);
        table.updateDevices(Set.of(), forgotten);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // If the append fails, a later run finds the same work to do.
    private void store(Note note, Instant now, Runnable onStored) {
        if (notesLeft > 0 && recentNotes.putIfAbsent(note, now) == null) {
            notesLeft--;
            log.append(note.source(), List.of(TableEvents.note(note.name(), now)))
                    .thenRun(onStored);
        }
    }

    private static boolean isOlder(Instant time, Duration age, Instant now) {
        return Duration.between(time, now).abs().compareTo(age) >= 0;
    }
}
