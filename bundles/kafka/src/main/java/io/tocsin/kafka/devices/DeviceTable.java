package io.tocsin.kafka.devices;

import io.tocsin.kafka.devices.SharedDefinition.Versioned;
import io.tocsin.kafka.topics.KafkaStateStore;
import java.io.IOException;
import java.security.SecureRandom;
import java.time.Clock;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/**
 * The table {@code devices} of the shared state, as far as it can be trusted. It has a row for each device of each
 * node. A value is refused if no holder of the secret wrote it, or if it is older than one that this node has seen in
 * that row; the row's last good definition then stays.
 */
final class DeviceTable {
    static final String NAME = "devices";
    private static final int MAX_REMOVED_ROWS = 100_000;

    /** Identifies a row. A node's name is printable, so it has no line break. */
    record RowKey(String node, String device) {
        static Optional<RowKey> parse(String text) {
            int split = text.indexOf('\n');
            return split < 0
                    ? Optional.empty()
                    : Optional.of(new RowKey(text.substring(0, split), text.substring(split + 1)));
        }

        String text() {
            return node + "\n" + device;
        }
    }

    /**
     * What is known of a row.
     *
     * @param value what the table holds
     * @param good the newest definition that was authentic
     */
    record Row(String value, Optional<Versioned> good, Trust trust) {}

    /** Says what vouches for a row's value. */
    enum Trust {
        CURRENT_SECRET,
        PREVIOUS_SECRET,
        REFUSED
    }

    private final KafkaStateStore state;
    private final ClusterKeys keys;
    private final Clock clock;
    private final Map<RowKey, Row> rows = new HashMap<>();
    /** The last version of each removed row, oldest removal first. */
    private final Map<RowKey, Long> removedVersions = new LinkedHashMap<>();

    private final long writer = new SecureRandom().nextLong();
    private long changesRead = -1;

    DeviceTable(KafkaStateStore state, ClusterKeys keys, Clock clock) {
        this.state = state;
        this.keys = keys;
        this.clock = clock;
    }

    Map<RowKey, Row> rows() {
        return Collections.unmodifiableMap(rows);
    }

    /** Returns whether this instance wrote a definition, and not an earlier run of the node or another node. */
    boolean wrote(Versioned definition) {
        return definition.writer() == writer;
    }

    /** Takes in what this node has read of the topic, and returns whether anything may have changed. */
    boolean update(boolean keysChanged) {
        long changes = state.changeCount(NAME);
        if (changes == changesRead && !keysChanged) {
            return false;
        }
        changesRead = changes;
        Set<RowKey> removed = new HashSet<>(rows.keySet());
        state.cached(NAME)
                .forEach((text, value) -> RowKey.parse(text).ifPresent(key -> {
                    removed.remove(key);
                    Row known = rows.get(key);
                    if (known == null || !known.value().equals(value) || keysChanged) {
                        rows.put(key, check(key, value));
                    }
                }));
        for (RowKey key : removed) {
            long version = lastVersion(key);
            rows.remove(key);
            removedVersions.put(key, version);
            if (removedVersions.size() > MAX_REMOVED_ROWS) {
                removedVersions.remove(removedVersions.keySet().iterator().next());
            }
        }
        return true;
    }

    /** Writes and removes rows, and reads the topic so far that the next update has these changes. */
    void change(Map<RowKey, SharedDefinition> written, Collection<RowKey> removed) throws IOException {
        long version = Math.max(
                clock.millis(),
                written.keySet().stream().mapToLong(this::lastVersion).max().orElse(0) + 1);
        Map<String, String> values = new HashMap<>();
        written.forEach((key, definition) ->
                values.put(key.text(), keys.encrypt(key.text(), new Versioned(version, writer, definition).encode())));
        state.change(NAME, values, removed.stream().map(RowKey::text).toList());
        state.catchUp();
    }

    private Row check(RowKey key, String value) {
        Optional<Versioned> known = Optional.ofNullable(rows.get(key)).flatMap(Row::good);
        Optional<byte[]> current = keys.decrypt(key.text(), value);
        Optional<Versioned> read = current.or(() -> keys.decryptWithPrevious(key.text(), value))
                .flatMap(Versioned::decode)
                .filter(candidate ->
                        candidate.version() > lastVersion(key) || Objects.equals(candidate, known.orElse(null)));
        if (read.isEmpty()) {
            return new Row(value, known, Trust.REFUSED);
        }
        return new Row(value, read, current.isPresent() ? Trust.CURRENT_SECRET : Trust.PREVIOUS_SECRET);
    }

    private long lastVersion(RowKey key) {
        return Optional.ofNullable(rows.get(key))
                .flatMap(Row::good)
                .map(Versioned::version)
                .orElseGet(() -> removedVersions.getOrDefault(key, 0L));
    }
}
