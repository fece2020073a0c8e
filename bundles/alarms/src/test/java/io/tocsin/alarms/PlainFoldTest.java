package io.tocsin.alarms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tocsin.alarms.events.TableEvents;
import io.tocsin.alarms.table.AlarmReport;
import io.tocsin.alarms.table.AlarmRow;
import io.tocsin.api.alarm.Alarm;
import io.tocsin.api.alarm.Alarm.Severity;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Holds the table and the stream against a plain fold of the events, while nodes are killed in the middle of their
 * writes, fail over, and get and lose a rule.
 */
class PlainFoldTest extends NodeTestBase {
    private static final List<String> SEVERITIES = List.of("critical", "major", "minor", "cleared", "cleared");

    private record Row(String severity, long count, boolean acknowledged, boolean certain) {}

    private final Map<String, Row> rows = new TreeMap<>();
    private final Map<String, List<String>> changes = new TreeMap<>();
    private final Map<Instant, Map<String, Row>> past = new TreeMap<>();
    private final List<String> cardChanges = new ArrayList<>();

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5, 6})
    void theTableAndTheStreamAgreeWithAPlainFold(long seed) {
        Random random = new Random(seed);
        card("A", "down");
        card("B", "down");
        for (int round = 0; round < 8; round++) {
            KillableLog standbyLog = new KillableLog(node.log);
            AlarmService standby = random.nextBoolean()
                    ? new AlarmService(standbyLog, node.filters, node.files, node.devices, node.clock)
                    : null;
            node.ownLog.killAfter(random.nextInt(25));
            toggleRule(round);
            IntStream.range(0, random.nextInt(60)).forEach(step -> step(random));
            if (standby == null) {
                node.stop();
                node.start();
            } else {
                TestNode.settle(standby);
                assertThat(rowsOf(standby.all())).isEqualTo(rows);
                node.stop();
                node.alarms = standby;
                node.ownLog = standbyLog;
                await().until(() -> standby.engine().progress().announcing());
            }
            node.settle();
            assertThat(rowsOf(node.alarms.all())).isEqualTo(rows);
            past.put(node.clock.now, Map.copyOf(rows));
            node.advance(Duration.ofMillis(1));
        }
        Map<String, List<String>> announced = node.replay(node.registry.unrestricted(), "alarms").stream()
                .collect(Collectors.groupingBy(
                        change ->
                                change.source() + " " + change.value("resource").orElseThrow(),
                        Collectors.mapping(change -> change.value("severity").orElseThrow(), Collectors.toList())));
        assertThat(announced.remove("r1 A")).isEqualTo(announced.remove("r1 B")).isEqualTo(cardChanges);
        assertThat(announced).isEqualTo(changes);
        past.forEach((time, then) -> assertThat(rowsOf(node.alarms.at(time))).isEqualTo(then));
    }

    private void toggleRule(int round) {
        if (round % 2 == 0) {
            cardRule("'major'");
        } else {
            node.rule("card");
        }
        cardChanges.add(round % 2 == 0 ? "major" : "cleared");
    }

    private void step(Random random) {
        String source = "s" + random.nextInt(3);
        String resource = "p" + random.nextInt(4);
        String key = source + " " + resource;
        Row row = rows.getOrDefault(key, new Row("cleared", 0, false, true));
        boolean active = !row.severity().equals("cleared");
        String id = AlarmReport.of(resource, "faults:link", Severity.MAJOR, "", false)
                .id(source);
        node.advance(Duration.ofMillis(1 + (random.nextInt(10) == 0 ? random.nextInt(100_000) : 0)));
        switch (random.nextInt(12)) {
            case 0 -> {
                node.missEvents(source);
                rows.replaceAll((name, each) ->
                        name.startsWith(source) && !each.severity().equals("cleared")
                                ? new Row(each.severity(), each.count(), each.acknowledged(), false)
                                : each);
            }
            case 1 -> {
                node.append(source, TableEvents.action(TableEvents.ACKNOWLEDGED, id, "ada", node.clock.now));
                rows.computeIfPresent(
                        key,
                        (name, each) ->
                                new Row(row.severity(), row.count(), row.acknowledged() || active, row.certain()));
            }
            case 2 -> {
                node.append(source, TableEvents.action(TableEvents.CLEARED, id, "ada", node.clock.now));
                fold(key, row, "cleared");
            }
            default -> {
                String severity = SEVERITIES.get(random.nextInt(SEVERITIES.size()));
                node.send(source, TestNode.alarm(resource, severity));
                fold(key, row, severity);
            }
        }
    }

    private void fold(String key, Row before, String severity) {
        if (!severity.equals(before.severity())) {
            changes.computeIfAbsent(key, any -> new ArrayList<>()).add(severity);
        }
        if (!severity.equals("cleared")) {
            rows.put(
                    key,
                    new Row(
                            severity,
                            before.count() + 1,
                            before.acknowledged() && !before.severity().equals("cleared"),
                            true));
        } else if (rows.containsKey(key)) {
            rows.put(key, new Row(severity, before.count(), before.acknowledged(), true));
        }
    }

    private static Map<String, Row> rowsOf(List<Alarm> alarms) {
        return alarms.stream()
                .filter(alarm -> !alarm.type().equals("card"))
                .collect(Collectors.toMap(
                        alarm -> alarm.source() + " " + alarm.resource(),
                        alarm -> new Row(
                                ((AlarmRow) alarm).status(),
                                alarm.count(),
                                alarm.acknowledgedBy().isPresent(),
                                alarm.isCertain())));
    }
}
