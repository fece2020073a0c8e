package io.tocsin.benchmarks;

import io.tocsin.benchmarks.RoundRunner.Speed;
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

/** Compares 10,000 filtered subscriptions, of which two match each event, with a single subscription. */
final class ManyFiltersBenchmark {
    private static final int SUBSCRIPTIONS = 10_000;
    private static final int FILTERS_BY_TYPE = 2_000;
    private static final int EVENTS = 200_000;
    private static final String SERIAL = "<serial-number>";

    private ManyFiltersBenchmark() {}

    static List<Comparison> measure(RoundRunner rounds) throws Exception {
        try (Simulator simulator = new Simulator();
                SimulatedDevice device = simulator.device().start();
                Karaf karaf = MeasuredProcess.distribution();
                MeasuredProcess tocsin = MeasuredProcess.collecting(karaf, device)) {
            tocsin.command("subscribe /s:*[s:severity]");
            CollectBenchmark.flood(device, tocsin, 4 * EVENTS, 4 * EVENTS);
            Speed one = rounds.measureSpeed(
                    "index-one", tocsin, EVENTS, () -> CollectBenchmark.flood(device, tocsin, EVENTS, EVENTS));
            tocsin.command("unsubscribe");
            for (String filter : filters()) {
                tocsin.command("subscribe " + filter);
            }
            Speed many = rounds.measureSpeed(
                    "index-many", tocsin, EVENTS, () -> CollectBenchmark.flood(device, tocsin, EVENTS, 2 * EVENTS));
            String work = "10,000 filtered subscriptions";
            return List.of(
                    Comparison.of(work + ", CPU an event", "µs", many.cpu(), "one subscription", one.cpu())
                            .atMost(3),
                    Comparison.of(work, "events/s", many.rate(), "one subscription", one.rate()));
        }
    }

    /**
     * Returns distinct filters, half of them XPath. There is one for each type and each serial number that occurs, and
     * the rest look alike but match nothing.
     */
    private static List<String> filters() {
        List<String> filters = new ArrayList<>();
        for (int i = 0; i < FILTERS_BY_TYPE; i++) {
            String type = i < AlarmGenerator.TYPES.size() ? AlarmGenerator.TYPES.get(i) : "type-" + i;
            filters.add(i % 2 == 0 ? "/s:" + type : subtree(type, ""));
        }
        Set<List<String>> typesAndSerials = new LinkedHashSet<>();
        for (int i = 0; i < SUBSCRIPTIONS; i++) {
            String alarm = new String(AlarmGenerator.notification(Instant.EPOCH, i), StandardCharsets.UTF_8);
            String type = AlarmGenerator.TYPES.stream()
                    .filter(name -> alarm.contains("</" + name + ">"))
                    .findFirst()
                    .orElseThrow();
            int at = alarm.indexOf(SERIAL) + SERIAL.length();
            typesAndSerials.add(List.of(type, alarm.substring(at, alarm.indexOf('<', at))));
        }
        for (int i = 0; typesAndSerials.size() < SUBSCRIPTIONS - FILTERS_BY_TYPE; i++) {
            typesAndSerials.add(List.of(AlarmGenerator.TYPES.get(i % AlarmGenerator.TYPES.size()), "SPARE" + i));
        }
        for (List<String> typeAndSerial : typesAndSerials) {
            filters.add(
                    filters.size() % 2 == 0
                            ? "/s:" + typeAndSerial.get(0) + "[s:location/s:serial-number='" + typeAndSerial.get(1)
                                    + "']"
                            : subtree(
                                    typeAndSerial.get(0),
                                    "<location>" + SERIAL + typeAndSerial.get(1) + "</serial-number></location>"));
        }
        return filters;
    }

    private static String subtree(String type, String children) {
        return "<" + type + " xmlns='" + AlarmGenerator.NAMESPACE + "'>" + children + "</" + type + ">";
    }
}
