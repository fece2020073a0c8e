package io.tocsin.senders.alertmanager;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.api.StreamDefinition;
import io.tocsin.api.alarm.Alarm;
import io.tocsin.api.alarm.Alarms;
import io.tocsin.config.ConfigException;
import io.tocsin.config.Settings;
import io.tocsin.json.JsonReader;
import io.tocsin.senders.OutputTestBase;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;

/** Stands in for the alarm table: it holds the active alarms, and stores each change as the table does. */
abstract class AlertmanagerTestBase extends OutputTestBase {
    private record ActiveAlarm(
            String id,
            String source,
            String resource,
            String type,
            Severity severity,
            String text,
            Instant raised,
            Instant changed,
            Optional<Instant> cleared,
            long count,
            Optional<String> acknowledgedBy,
            boolean isCertain)
            implements Alarm {}

    final Map<String, Alarm> active = new ConcurrentHashMap<>();
    final Map<String, Map<String, String>> deviceLabels = new ConcurrentHashMap<>();

    void start(String url, String... more) throws ConfigException {
        Settings settings = settings(Alertmanagers.KIND, Map.of("url", url, "retry.max", "100ms"), more);
        run(Alertmanagers.read(settings, () -> List.copyOf(active.values()), () -> deviceLabels, log.state(), clock));
    }

    @BeforeEach
    @Override
    protected void startNode() throws IOException {
        super.startNode();
        registry.catalog().add(StreamDefinition.of(Alarms.STREAM, ""));
    }

    void change(String resource, String severity) {
        Instant now = Instant.now();
        publish(
                "<alarm-changed xmlns='urn:tocsin:alarms'><id>%1$s</id><resource>%1$s</resource><type>link</type><severity>%2$s</severity><text>is \"%2$s\"</text><changed>%3$s</changed></alarm-changed>"
                        .formatted(resource, severity, now));
        if (severity.equals("cleared")) {
            active.remove(resource);
        } else {
            active.put(
                    resource,
                    new ActiveAlarm(
                            resource,
                            "edge",
                            resource,
                            "link",
                            Alarm.Severity.valueOf(severity.toUpperCase(Locale.ROOT)),
                            "is \"" + severity + "\"",
                            now,
                            now,
                            Optional.empty(),
                            1,
                            Optional.empty(),
                            true));
        }
    }

    static List<Map<?, ?>> parse(String json) {
        try {
            return ((List<?>) JsonReader.read(json.getBytes(StandardCharsets.UTF_8)))
                    .stream().<Map<?, ?>>map(alert -> (Map<?, ?>) alert).toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Returns the values of an alert's labels, in the order of their names, without the two that never differ. */
    static String labelsOf(Map<?, ?> alert) {
        Map<Object, Object> labels = new TreeMap<>((Map<?, ?>) alert.get("labels"));
        assertThat(List.of(labels.remove("alertname"), labels.remove("source"))).containsExactly("link", "edge");
        return labels.values().stream().map(String::valueOf).collect(Collectors.joining(" "));
    }
}
