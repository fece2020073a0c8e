package io.tocsin.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.harness.Karaf;
import io.tocsin.harness.NetconfClient;
import io.tocsin.simulator.AlarmGenerator;
import io.tocsin.simulator.SimulatedDevice;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A NETCONF subscriber that checks that each device's alarms arrive in the order of their numbers, which start at 1.
 */
final class AlarmSubscriber implements AutoCloseable {
    private static final Pattern SOURCE = Pattern.compile(":source=[\"']([^\"']+)");

    private final NetconfClient client;
    private final Map<String, Long> received = new HashMap<>();

    /** Subscribes from the start of the log. */
    AlarmSubscriber(Karaf node) {
        client = node.netconf(Karaf.ADMIN).subscribe("<startTime>1970-01-01T00:00:00Z</startTime>");
    }

    /**
     * Reads until it has every alarm that the devices have sent by now. It fails at a repeat, a missing alarm or an
     * announced gap.
     */
    void catchUp(Map<String, SimulatedDevice> devices) {
        Map<String, Long> sent = new HashMap<>();
        devices.forEach((name, device) -> sent.put(name, device.alarmsEmitted()));
        sent.forEach((name, count) -> {
            while (received.getOrDefault(name, 0L) < count) {
                check(client.notification());
            }
        });
    }

    private void check(String notification) {
        assertThat(notification).doesNotContain("events-missed");
        Matcher source = SOURCE.matcher(notification);
        if (notification.contains(AlarmGenerator.NAMESPACE) && source.find()) {
            long expected = received.merge(source.group(1), 1L, Long::sum);
            assertThat(AlarmGenerator.sequenceOf(notification))
                    .as("the next alarm of %s", source.group(1))
                    .isEqualTo(expected);
        }
    }

    @Override
    public void close() {
        client.close();
    }
}
