package io.tocsin.benchmarks;

import io.tocsin.benchmarks.Rounds.Speed;
import io.tocsin.benchmarks.peers.OpenDaylight;
import io.tocsin.harness.Karaf;
import io.tocsin.simulator.SimulatedDevice;
import io.tocsin.simulator.Simulator;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/** From one device to one consumer, through Tocsin and through OpenDaylight. The device is in this process. */
final class CollectBenchmark {
    private static final String PEER = "OpenDaylight";
    private static final int EVENTS = 400_000;
    private static final int PACED_EVENTS = 30_000;
    private static final long PACE_NANOS = 100_000;

    /** In microseconds; {@code cpu} is for each event. */
    private record Delay(double median, double p99, double cpu) {}

    private record Both<T>(T tocsin, T peer) {}

    private interface Trial<T> {
        T run(String name, MeasuredProcess receiver, SimulatedDevice device) throws Exception;
    }

    private CollectBenchmark() {}

    static List<Figure> throughput(Rounds rounds) throws Exception {
        Both<Speed> speed = both((name, receiver, device) ->
                rounds.speed("collect-" + name, receiver, EVENTS, () -> flood(device, receiver, EVENTS, EVENTS)));
        String work = "Device to log to consumer";
        return List.of(
                Figure.of(work, "events/s", speed.tocsin.rate(), PEER, speed.peer.rate())
                        .atLeast(3),
                Figure.of(work + ", CPU an event", "µs", speed.tocsin.cpu(), PEER, speed.peer.cpu())
                        .atMost(1.0 / 3));
    }

    static List<Figure> delay(Rounds rounds) throws Exception {
        Both<Delay> delay = both((name, receiver, device) -> {
            flood(device, receiver, EVENTS, EVENTS);
            List<Delay> all = rounds.of("delay-" + name, receiver, () -> paced(device, receiver));
            return new Delay(
                    Rounds.median(all, Delay::median), Rounds.median(all, Delay::p99), Rounds.median(all, Delay::cpu));
        });
        String work = "Delay at 10,000 events/s, ";
        return List.of(
                Figure.of(work + "p99", "µs", delay.tocsin.p99, PEER, delay.peer.p99)
                        .atMost(2),
                Figure.of(work + "median", "µs", delay.tocsin.median, PEER, delay.peer.median),
                Figure.of(work + "CPU an event", "µs", delay.tocsin.cpu, PEER, delay.peer.cpu));
    }

    /** Has a device send as fast as it is read, and waits until the receiver has counted the deliveries. */
    static void flood(SimulatedDevice device, MeasuredProcess receiver, long events, long deliveries)
            throws IOException {
        var sent = device.flood(events);
        receiver.order("take " + deliveries);
        sent.join();
    }

    private static Delay paced(SimulatedDevice device, MeasuredProcess receiver) throws IOException {
        receiver.order("time " + PACED_EVENTS);
        long cpu = receiver.cpu().toNanos();
        long start = System.nanoTime();
        for (int sent = 0; sent < PACED_EVENTS; sent++) {
            long due = start + sent * PACE_NANOS;
            while (System.nanoTime() < due) {
                LockSupport.parkNanos(due - System.nanoTime());
            }
            device.emitAlarms(1);
        }
        receiver.order("take " + PACED_EVENTS);
        double each = (receiver.cpu().toNanos() - cpu) / 1e3 / PACED_EVENTS;
        return new Delay(receiver.number("percentile 50") / 1e3, receiver.number("percentile 99") / 1e3, each);
    }

    private static <T> Both<T> both(Trial<T> trial) throws Exception {
        // The device leaves it to its client to ask for new keys, as Tocsin does and OpenDaylight must not.
        System.setProperty("org.apache.sshd.config.rekey-bytes-limit", Long.toString(Long.MAX_VALUE));
        try (Simulator simulator = new Simulator()) {
            T peer;
            try (SimulatedDevice device = simulator.device().start();
                    MeasuredProcess client = MeasuredProcess.launch(OpenDaylight.class)) {
                client.order(String.join(
                        " ", "connect", device.host(), "" + device.port(), device.username(), device.password()));
                peer = trial.run("opendaylight", client, device);
            }
            try (SimulatedDevice device = simulator.device().start();
                    Karaf karaf = MeasuredProcess.distribution();
                    MeasuredProcess tocsin = MeasuredProcess.collecting(karaf, device)) {
                tocsin.order("subscribe");
                return new Both<>(trial.run("tocsin", tocsin, device), peer);
            }
        }
    }
}
