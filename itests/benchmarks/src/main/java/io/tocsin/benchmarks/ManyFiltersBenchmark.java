package io.tocsin.benchmarks;

import io.tocsin.benchmarks.Rounds.Speed;
import io.tocsin.harness.Karaf;
import io.tocsin.simulator.AlarmGenerator;
import io.tocsin.simulator.SimulatedDevice;
import io.tocsin.simulator.Simulator;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** From device to consumers with 10,000 filtered subscriptions, of which two match each event, and with one. */
final class ManyFiltersBenchmark {
    private static final int SUBSCRIPTIONS = 10_000;
    private static final int BY_TYPE = 2_000;
    private static final int EVENTS = 200_000;
    private static final String SERIAL = "<serial-number>";

    private ManyFiltersBenchmark() {}

    static List<Figure> measure(Rounds rounds) throws Exception {
        try (Simulator simulator = new Simulator();
                SimulatedDevice device = simulator.device().start();
                Karaf karaf = MeasuredProcess.distribution();
                MeasuredProcess tocsin = MeasuredProcess.collecting(karaf, device)) {
            tocsin.order("subscribe /s:*[s:severity]");
            CollectBenchmark.flood(device, tocsin, 4 * EVENTS, 4 * EVENTS);
            Speed one = rounds.speed(
                    "index-one", tocsin, EVENTS, () -> CollectBenchmark.flood(device, tocsin, EVENTS, EVENTS));
            tocsin.order("unsubscribe");
            for (String filter : filters()) {
                tocsin.order("subscribe " + filter);
            }
            Speed many = rounds.speed(
                    "index-many", tocsin, EVENTS, () -> CollectBenchmark.flood(device, tocsin, EVENTS, 2 * EVENTS));
            String work = "10,000 filtered subscriptions";
            return List.of(
                    Figure.of(work + ", CPU an event", "µs", many.cpu(), "one subscription", one.cpu())
                            .atMost(3),
                    Figure.of(work, "events/s", many.rate(), "one subscription", one.rate()));
        }
    }

    /** All different, half of them XPath: one for each type and each serial number that occurs, and others like them. */
    private static List<String> filters() {
        List<String> filters = new ArrayList<>();
        for (int i = 0; i < BY_TYPE; i++) {
            String type = i < AlarmGenerator.TYPES.size() ? AlarmGenerator.TYPES.get(i) : "type-" + i;
            filters.add(i % 2 == 0 ? "/s:" + type : subtree(type, ""));
        }
        Set<List<String>> wanted = new LinkedHashSet<>();
        for (int i = 0; i < SUBSCRIPTIONS; i++) {
            String alarm = new String(AlarmGenerator.notification(Instant.EPOCH, i), StandardCharsets.UTF_8);
            String type = AlarmGenerator.TYPES.stream()
                    .filter(name -> alarm.contains("</" + name + ">"))
                    .findFirst()
                    .orElseThrow();
            int at = alarm.indexOf(SERIAL) + SERIAL.length();
            wanted.add(List.of(type, alarm.substring(at, alarm.indexOf('<', at))));
        }
        for (int i = 0; wanted.size() < SUBSCRIPTIONS - BY_TYPE; i++) {
            wanted.add(List.of(AlarmGenerator.TYPES.get(i % AlarmGenerator.TYPES.size()), "SPARE" + i));
        }
        for (List<String> unit : wanted) {
            filters.add(
                    filters.size() % 2 == 0
                            ? "/s:" + unit.get(0) + "[s:location/s:serial-number='" + unit.get(1) + "']"
                            : subtree(
                                    unit.get(0), "<location>" + SERIAL + unit.get(1) + "</serial-number></location>"));
        }
        return filters;
    }

    private static String subtree(String type, String children) {
        return "<" + type + " xmlns='" + AlarmGenerator.NAMESPACE + "'>" + children + "</" + type + ">";
    }
}
