package io.tocsin.kafka.devices;

import io.tocsin.internal.text.Texts;
import io.tocsin.kafka.devices.DeviceTable.Row;
import io.tocsin.kafka.devices.DeviceTable.RowKey;
import io.tocsin.kafka.devices.SharedDefinition.Versioned;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Keeps this node's rows of the table equal to what it defines, and so also repairs a row that was deleted or altered.
 * A device that is missing only because the node is starting or stopping keeps its row.
 */
final class DefinitionPublisher {
    /** How long after its start a node waits for bundles to add their devices again. */
    static final Duration START_DELAY = Duration.ofSeconds(30);

    private final DeviceTable table;
    private final String node;
    private final Clock clock;
    private final Instant started;
    /** The devices that were defined at some time since the start, and whose rows exist. */
    private final Set<String> definedSinceStart = new HashSet<>();

    private final Set<String> writtenByNamesake = new HashSet<>();
    private long newestVersionAtStart = -1;

    DefinitionPublisher(DeviceTable table, String node, Clock clock) {
        this.table = table;
        this.node = node;
        this.clock = clock;
        started = clock.instant();
    }

    /** {@code complete} says that every source of devices was loaded when {@code local} was taken. */
    void publish(LocalDefinitions local, boolean complete) throws IOException {
        Map<String, Row> own = new HashMap<>();
        table.rows().forEach((key, row) -> {
            if (key.node().equals(node)) {
                own.put(key.device(), row);
            }
        });
        findNamesake(own);
        Map<RowKey, SharedDefinition> written = new HashMap<>();
        local.shareable().forEach((device, definition) -> {
            definedSinceStart.add(device);
            if (!writtenByNamesake.contains(device) && !holds(Optional.ofNullable(own.get(device)), definition)) {
                written.put(new RowKey(node, device), definition);
            }
        });
        boolean starting = clock.instant().isBefore(started.plus(START_DELAY));
        List<RowKey> removed = new ArrayList<>();
        for (String device : own.keySet()) {
            if (complete
                    && !local.defines(device)
                    && !writtenByNamesake.contains(device)
                    && (!starting || definedSinceStart.contains(device))) {
                removed.add(new RowKey(node, device));
            }
        }
        if (!written.isEmpty() || !removed.isEmpty()) {
            table.change(written, removed);
        }
        removed.forEach(key -> definedSinceStart.remove(key.device()));
    }

    Optional<String> problem() {
        return writtenByNamesake.isEmpty()
                ? Optional.empty()
                : Optional.of("Another node is also called " + Texts.quote(node) + ", so "
                        + DeviceNames.list(writtenByNamesake)
                        + " cannot be shared. Give each node its own name in io.tocsin.cluster.cfg.");
    }

    /** Two nodes with one name would undo each other's writes for ever, so the other's rows are left alone. */
    private void findNamesake(Map<String, Row> own) {
        if (newestVersionAtStart < 0) {
            newestVersionAtStart = own.values().stream()
                    .flatMap(row -> row.good().stream())
                    .mapToLong(Versioned::version)
                    .reduce(started.toEpochMilli(), Math::max);
        }
        writtenByNamesake.clear();
        own.forEach((device, row) -> row.good()
                .filter(good -> good.version() > newestVersionAtStart && !table.wrote(good))
                .ifPresent(good -> writtenByNamesake.add(device)));
    }

    private static boolean holds(Optional<Row> row, SharedDefinition definition) {
        return row.filter(present -> present.trust() == DeviceTable.Trust.CURRENT_SECRET)
                .flatMap(Row::good)
                .filter(good -> good.definition().equals(definition))
                .isPresent();
    }
}
