package io.tocsin.shell.status;

import io.tocsin.internal.status.DeviceStatus;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Events a second, from the counters of successive snapshots. */
final class Rates {
    private Snapshot previous;
    private Map<String, Series> devices = new HashMap<>();
    private final Series total = new Series();

    Rates(Snapshot first) {
        previous = first;
    }

    void add(Snapshot next) {
        double seconds =
                Math.max(1, Duration.between(previous.time(), next.time()).toMillis()) / 1000.0;
        Map<String, Long> before = new HashMap<>();
        previous.devices()
                .forEach(device -> before.put(device.name(), device.counters().events()));
        Map<String, Series> current = new HashMap<>();
        long sum = 0;
        for (DeviceStatus device : next.devices()) {
            long events = device.counters().events();
            long growth = growth(before.getOrDefault(device.name(), events), events);
            Series series = devices.getOrDefault(device.name(), new Series());
            series.add(growth / seconds);
            current.put(device.name(), series);
            sum += growth;
        }
        if (previous.log().isPresent() && next.log().isPresent()) {
            sum = growth(previous.log().get().appended(), next.log().get().appended());
        }
        total.add(sum / seconds);
        devices = current;
        previous = next;
    }

    /** Of the whole log if the user may see that, and otherwise of their devices. */
    Series total() {
        return total;
    }

    /** The devices that have sent anything lately, the busiest first. */
    List<Map.Entry<String, Series>> busiest() {
        return devices.entrySet().stream()
                .filter(device -> device.getValue().sum() > 0)
                .sorted(Comparator.<Map.Entry<String, Series>>comparingDouble(
                                device -> -device.getValue().sum())
                        .thenComparing(Map.Entry::getKey))
                .toList();
    }

    /** A counter starts again when its device or the log does. */
    private static long growth(long before, long now) {
        return now >= before ? now - before : now;
    }
}
