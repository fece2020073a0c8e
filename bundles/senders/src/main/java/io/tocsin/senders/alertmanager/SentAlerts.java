package io.tocsin.senders.alertmanager;

import io.tocsin.internal.log.StateStore;
import io.tocsin.internal.text.Texts;
import io.tocsin.json.JsonObject;
import io.tocsin.json.JsonReader;
import io.tocsin.protocol.Rfc3339;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Remembers the alerts that may be firing in one Alertmanager, by the id of their alarm. They are stored with the log, so
 * that they can be ended with their old labels after a restart, on another node, or when their device is gone.
 *
 * <p>An alarm's first alert is its current one. Others follow it only while a request is in doubt. The alarms are spread
 * over a fixed number of keys, so that a storm takes a bounded number of writes. In format 1, table {@code
 * alertmanager-NAME} has under each key {@code {"format":1,"alerts":[{"id":…,"startsAt":…,"labels":{…}}]}}.
 */
final class SentAlerts {
    private static final int FORMAT = 1;
    private static final int KEY_COUNT = 256;

    private final StateStore store;
    private final String table;
    private final Map<String, Map<String, List<Alert>>> byKey = new HashMap<>();
    private final Set<String> unsavedKeys = new HashSet<>();

    SentAlerts(StateStore store, String name) {
        this.store = store;
        table = "alertmanager-" + name;
    }

    void load() throws IOException {
        byKey.clear();
        for (String stored : store.all(table).values()) {
            if (!(JsonReader.read(stored.getBytes(StandardCharsets.UTF_8)) instanceof Map<?, ?> members
                    && members.get("format") instanceof Number format
                    && format.intValue() == FORMAT
                    && members.get("alerts") instanceof List<?> alerts)) {
                throw unreadable();
            }
            for (Object alert : alerts) {
                loadAlert(alert);
            }
        }
        unsavedKeys.clear();
    }

    private void loadAlert(@Nullable Object stored) throws IOException {
        if (!(stored instanceof Map<?, ?> members
                && members.get("id") instanceof String id
                && members.get("startsAt") instanceof String startsAt
                && members.get("labels") instanceof Map<?, ?> storedLabels)) {
            throw unreadable();
        }
        Map<String, String> labels = new TreeMap<>();
        storedLabels.forEach((name, value) -> labels.put(String.valueOf(name).intern(), String.valueOf(value)));
        add(id, new Alert(labels, Rfc3339.parse(startsAt).orElseThrow(this::unreadable)));
    }

    List<Alert> of(String id) {
        return byKey.getOrDefault(keyOf(id), Map.of()).getOrDefault(id, List.of());
    }

    List<String> ids() {
        return byKey.values().stream()
                .flatMap(alerts -> alerts.keySet().stream())
                .toList();
    }

    /** Notes an alert that is about to be sent. */
    void add(String id, Alert alert) {
        if (of(id).stream().noneMatch(known -> known.labels().equals(alert.labels()))) {
            set(id, Stream.concat(of(id).stream(), Stream.of(alert)).toList());
        }
    }

    void set(String id, List<Alert> alerts) {
        if (alerts.equals(of(id))) {
            return;
        }
        Map<String, List<Alert>> byId = byKey.computeIfAbsent(keyOf(id), key -> new TreeMap<>());
        if (alerts.isEmpty()) {
            byId.remove(id);
        } else {
            byId.put(id, alerts);
        }
        unsavedKeys.add(keyOf(id));
    }

    /** Stores what has changed. After a failure, the next call stores the rest. */
    void save() throws IOException {
        for (String key : List.copyOf(unsavedKeys)) {
            List<JsonObject> entries = new ArrayList<>();
            byKey.getOrDefault(key, Map.of())
                    .forEach((id, alerts) -> alerts.forEach(alert -> entries.add(new JsonObject()
                            .put("id", id)
                            .put("startsAt", alert.startsAt())
                            .put("labels", alert.labelsJson()))));
            if (entries.isEmpty()) {
                store.remove(table, key);
            } else {
                store.put(
                        table,
                        key,
                        new JsonObject()
                                .put("format", FORMAT)
                                .put("alerts", entries)
                                .toString());
            }
            unsavedKeys.remove(key);
        }
    }

    static String keyOf(String id) {
        return Integer.toString(Math.floorMod(id.hashCode(), KEY_COUNT));
    }

    private IOException unreadable() {
        return new IOException("the stored table " + Texts.quote(table) + " is damaged, or from a later release");
    }
}
