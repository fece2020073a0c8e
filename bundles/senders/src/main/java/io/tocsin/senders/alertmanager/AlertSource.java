package io.tocsin.senders.alertmanager;

import io.tocsin.api.Event;
import io.tocsin.api.alarm.Alarm;
import io.tocsin.internal.alarm.AlarmEntries;
import io.tocsin.internal.text.GlobPatterns;
import io.tocsin.protocol.Rfc3339;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** Turns the chosen sources' alarms into alerts, alike from the table and from the stream of its changes. */
final class AlertSource {
    private static final Set<String> OWN_LABELS = Set.of("alertname", "source", "resource", "severity");
    private static final Pattern NOT_IN_LABEL_NAME = Pattern.compile("[^a-zA-Z0-9_]");

    private final Supplier<List<Alarm>> activeAlarms;
    private final Supplier<Map<String, Map<String, String>>> deviceLabels;
    private final List<String> sources;

    AlertSource(
            Supplier<List<Alarm>> activeAlarms,
            Supplier<Map<String, Map<String, String>>> deviceLabels,
            List<String> sources) {
        this.activeAlarms = activeAlarms;
        this.deviceLabels = deviceLabels;
        this.sources = sources;
    }

    /** Returns the active alarms. It throws while the table is being loaded. */
    List<Alarm> active() {
        return activeAlarms.get().stream()
                .filter(alarm -> isChosen(alarm.source()))
                .toList();
    }

    AlarmState stateOf(Alarm alarm) {
        String severity = alarm.severity().name().toLowerCase(Locale.ROOT);
        Alert alert = new Alert(labels(alarm.source(), alarm.type(), alarm.resource(), severity), alarm.changed());
        return new AlarmState(alarm.id(), Optional.of(alert), alarm.text(), alarm.changed());
    }

    /** Returns nothing for an event that is no change of a chosen source's alarm. */
    Optional<AlarmState> stateOf(Event event) {
        if (!event.type().equals(AlarmEntries.ALARM_CHANGED) || !isChosen(event.source())) {
            return Optional.empty();
        }
        Function<String, String> leaf = name -> event.value(name).orElse("");
        Instant changed = Rfc3339.parse(leaf.apply("changed")).orElse(event.receivedTime());
        Optional<Alert> alert = Optional.of(leaf.apply("severity"))
                .filter(severity -> !severity.equals("cleared"))
                .map(severity -> labels(event.source(), leaf.apply("type"), leaf.apply("resource"), severity))
                .map(labels -> new Alert(labels, changed));
        return Optional.of(new AlarmState(leaf.apply("id"), alert, leaf.apply("text"), changed));
    }

    private boolean isChosen(String source) {
        return sources.stream().anyMatch(glob -> GlobPatterns.matches(glob, source));
    }

    /** Values are stripped as those of an event are. To Alertmanager an empty label is none. */
    private Map<String, String> labels(String source, String type, String resource, String severity) {
        Map<String, String> labels = new TreeMap<>(Map.of(
                "alertname", type.strip(), "source", source, "resource", resource.strip(), "severity", severity));
        new TreeMap<>(deviceLabels.get().getOrDefault(source, Map.of())).forEach((key, value) -> {
            String name = labelName(key);
            while (labels.putIfAbsent(name, value) != null) {
                name += "_";
            }
        });
        labels.values().removeIf(String::isEmpty);
        return labels;
    }

    /** A name has only ASCII letters, digits and underscores, and begins with neither a digit nor two underscores. */
    private static String labelName(String key) {
        String name = NOT_IN_LABEL_NAME.matcher(key).replaceAll("_");
        boolean needsPrefix = OWN_LABELS.contains(name) || Character.isDigit(name.charAt(0)) || name.startsWith("__");
        return needsPrefix ? "device_" + name : name;
    }
}
