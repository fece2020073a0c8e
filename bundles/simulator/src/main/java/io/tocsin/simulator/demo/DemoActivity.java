package io.tocsin.simulator.demo;

import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.simulator.AlarmGenerator;
import io.tocsin.simulator.SimulatedDevice;
import java.time.Duration;
import java.util.Random;

/** Makes one device of the demo look alive, with an occasional alarm and with counters that grow. */
final class DemoActivity {
    static final Duration TICK = Duration.ofMillis(500);

    private static final int TICKS_PER_ALARM = 8;
    private static final int TICKS_PER_READING = 20;

    private final SimulatedDevice device;
    private final Random random;
    private final long[] inOctets = new long[3];
    private final long[] outOctets = new long[3];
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
            device.emitRaw(AlarmGenerator.notification(device.now(), ++sequence));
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
