package io.tocsin.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.tocsin.harness.Karaf;
import io.tocsin.harness.Wait;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Holds the alarms of a cluster against the simulator's events that it has stored. */
final class AlarmTableAudit {
    private static final Set<String> FAULTS = Set.of("link-state", "bgp-neighbor", "optical-power", "temperature");

    private AlarmTableAudit() {}

    /** Waits until both nodes have the same table, and the stream has each change once. */
    static void awaitAgreement(Karaf one, Karaf other) {
        Map<String, List<String>> expected = new TreeMap<>();
        for (JsonNode event : one.records("tocsin:replay")) {
            String type = event.get("type").asText().replaceAll(".*}", "");
            if (FAULTS.contains(type)) {
                List<String> changes = expected.computeIfAbsent(keyOf(event, type), any -> new ArrayList<>());
                String severity = leaf(event, "severity");
                if (!severity.equals(changes.isEmpty() ? "cleared" : changes.get(changes.size() - 1))) {
                    changes.add(severity);
                }
            }
        }
        expected.values().removeIf(List::isEmpty);
        assertThat(expected).isNotEmpty();
        Wait.that("each change of an alarm is in the stream once")
                .untilAsserted(() -> assertThat(announced(other)).isEqualTo(expected));
        Wait.that("the nodes have the same alarms")
                .untilAsserted(() ->
                        assertThat(one.records("tocsin:alarms --all")).isEqualTo(other.records("tocsin:alarms --all")));
    }

    private static Map<String, List<String>> announced(Karaf node) {
        Map<String, List<String>> changes = new TreeMap<>();
        for (JsonNode change : node.records("tocsin:replay alarms")) {
            String type = leaf(change, "type");
            if (FAULTS.contains(type)) {
                changes.computeIfAbsent(keyOf(change, type), any -> new ArrayList<>())
                        .add(leaf(change, "severity"));
            }
        }
        return changes;
    }

    private static String keyOf(JsonNode event, String type) {
        return String.join(" ", event.get("source").asText(), type, leaf(event, "resource"));
    }

    private static String leaf(JsonNode event, String name) {
        String xml = event.get("xml").asText();
        return xml.substring(xml.indexOf("<" + name + ">") + name.length() + 2, xml.indexOf("</" + name + ">"));
    }
}
