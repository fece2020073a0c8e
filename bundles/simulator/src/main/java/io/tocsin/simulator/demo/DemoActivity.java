package io.tocsin.simulator.demo;

import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.simulator.AlarmGenerator;
import io.tocsin.simulator.SimulatedDevice;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Makes one device of the demo look alive, with alarms that come and go and with counters that grow. */
final class DemoActivity {
    static final Duration TICK = Duration.ofMillis(500);

    private static final int TICKS_PER_ALARM = 8;
    private static final int TICKS_PER_READING = 20;
    private static final int MIN_FAULT_TICKS = 20;
    private static final int MAX_FAULT_TICKS = 120;
    private static final Pattern FAULT =
            Pattern.compile("<severity>(?:critical|major|minor)</severity><resource>([^<]*)<");

    private record Recovery(long tick, String content) {}

    private final SimulatedDevice device;
    private final Random random;
    private final long[] inOctets = new long[3];
    private final long[] outOctets = new long[3];
    private final Queue<Recovery> recoveries = new PriorityQueue<>(Comparator.comparingLong(Recovery::tick));
    private long sequence;
    private long ticks;

    DemoActivity(SimulatedDevice device, Random random) {
        this.device = device;
        this.random = random;
        // An alarm's number decides its content, so each device starts at a different number.
        sequence = random.nextInt(100_000);
    }

    void tick() {
        if (random.nextInt(TICKS_PER_ALARM) == 0) {
            byte[] alarm = AlarmGenerator.notification(device.now(), ++sequence);
            device.emitRaw(alarm);
            planRecovery(new String(alarm, StandardCharsets.UTF_8));
        }
        while (!recoveries.isEmpty() && recoveries.element().tick() <= ticks) {
            device.emit(recoveries.remove().content());
        }
        if (ticks++ % TICKS_PER_READING == 0) {
            device.setState(interfaces());
            device.setState(new XmlWriter()
                    .start(AlarmGenerator.NAMESPACE, "environment")
                    .leaf("inlet-celsius", 22 + random.nextInt(5))
                    .leaf("fan-rpm", 7000 + 50 * random.nextInt(40))
                    .leaf("power-watts", 820 + random.nextInt(90))
                    .toString());
        }
    }

    /** The generator's own clears seldom meet an active alarm, so each fault is given one of its own. */
    private void planRecovery(String notification) {
        Matcher fault = FAULT.matcher(notification);
        if (fault.find()) {
            String content = new XmlWriter()
                    .start(AlarmGenerator.NAMESPACE, AlarmGenerator.typeOf(sequence))
                    .leaf("severity", "cleared")
                    .leaf("resource", fault.group(1))
                    .leaf("text", fault.group(1) + " is back to normal")
                    .toString();
            recoveries.add(new Recovery(ticks + random.nextInt(MIN_FAULT_TICKS, MAX_FAULT_TICKS), content));
        }
    }

    private String interfaces() {
        XmlWriter xml = new XmlWriter().start("urn:ietf:params:xml:ns:yang:ietf-interfaces", "interfaces");
        for (int port = 0; port < inOctets.length; port++) {
            inOctets[port] += random.nextInt(Integer.MAX_VALUE);
            outOctets[port] += random.nextInt(Integer.MAX_VALUE);
            xml.start("interface")
                    .leaf("name", "et-0/0/" + port)
                    .leaf("oper-status", "up")
                    .start("statistics")
                    .leaf("in-octets", inOctets[port])
                    .leaf("out-octets", outOctets[port])
                    .end()
                    .end();
        }
        return xml.toString();
    }
}
