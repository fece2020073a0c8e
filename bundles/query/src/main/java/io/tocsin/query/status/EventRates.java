package io.tocsin.query.status;

import io.tocsin.internal.status.DeviceStatus;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Works out events a second from the counters of successive snapshots. */
public final class EventRates {
    private StatusSnapshot previous;
    private Map<String, RateHistory> devices = new HashMap<>();
    private final RateHistory total = new RateHistory();

    public EventRates(StatusSnapshot first) {
        previous = first;
    }

    public void add(StatusSnapshot next) {
        double seconds =
                Math.max(1, Duration.between(previous.time(), next.time()).toMillis()) / 1000.0;
        Map<String, Long> before = new HashMap<>();
        previous.devices()
                .forEach(device -> before.put(device.name(), device.counters().events()));
        Map<String, RateHistory> current = new HashMap<>();
        long sum = 0;
        for (DeviceStatus device : next.devices()) {
            long events = device.counters().events();
            long growth = growth(before.getOrDefault(device.name(), events), events);
            RateHistory series = devices.getOrDefault(device.name(), new RateHistory());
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

    /** Returns the rate of the whole log if the user may see that, and otherwise that of their devices. */
    public RateHistory total() {
        return total;
    }

    /** Returns the devices that have sent anything in the last minute, the busiest first. */
    public List<Map.Entry<String, RateHistory>> busiest() {
        return devices.entrySet().stream()
                .filter(device -> device.getValue().sum() > 0)
                .sorted(Comparator.<Map.Entry<String, RateHistory>>comparingDouble(
                                device -> -device.getValue().sum())
                        .thenComparing(Map.Entry::getKey))
                .toList();
    }

    /** A counter starts again when its device or the log does. */
    private static long growth(long before, long now) {
        return now >= before ? now - before : now;
    }
}
