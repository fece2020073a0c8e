package io.tocsin.benchmarks;

import io.tocsin.benchmarks.RoundRunner.Speed;
import io.tocsin.benchmarks.peers.OpenDaylightPeer;
import io.tocsin.harness.Karaf;
import io.tocsin.simulator.SimulatedDevice;
import io.tocsin.simulator.Simulator;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/**
 * Measures the path from one device to one consumer, through Tocsin and through OpenDaylight. The device runs in this
 * process.
 */
final class CollectBenchmark {
    private static final String PEER = "OpenDaylight";
    private static final int EVENTS = 400_000;
    private static final int PACED_EVENTS = 30_000;
    private static final long EVENT_INTERVAL_NANOS = 100_000;

    /** The delay of events and the CPU time for each event, all in microseconds. */
    private record Delay(double median, double p99, double cpu) {}

    private record Results<T>(T tocsin, T peer) {}

    private interface Scenario<T> {
        T run(String name, MeasuredProcess receiver, SimulatedDevice device) throws Exception;
    }

    private CollectBenchmark() {}

    static List<Comparison> throughput(RoundRunner rounds) throws Exception {
        Results<Speed> speed = runOnBoth((name, receiver, device) -> rounds.measureSpeed(
                "collect-" + name, receiver, EVENTS, () -> flood(device, receiver, EVENTS, EVENTS)));
        String work = "Device to log to consumer";
        return List.of(
                Comparison.of(work, "events/s", speed.tocsin.rate(), PEER, speed.peer.rate())
                        .atLeast(3),
                Comparison.of(work + ", CPU an event", "µs", speed.tocsin.cpu(), PEER, speed.peer.cpu())
                        .atMost(1.0 / 3));
    }

    static List<Comparison> delay(RoundRunner rounds) throws Exception {
        Results<Delay> delay = runOnBoth((name, receiver, device) -> {
            flood(device, receiver, EVENTS, EVENTS);
            List<Delay> all =
                    rounds.measureAfterWarmUp("delay-" + name, receiver, () -> measureDelay(device, receiver));
            return new Delay(
                    RoundRunner.median(all, Delay::median),
                    RoundRunner.median(all, Delay::p99),
                    RoundRunner.median(all, Delay::cpu));
        });
        String work = "Delay at 10,000 events/s, ";
        return List.of(
                Comparison.of(work + "p99", "µs", delay.tocsin.p99, PEER, delay.peer.p99)
                        .atMost(2),
                Comparison.of(work + "median", "µs", delay.tocsin.median, PEER, delay.peer.median),
                Comparison.of(work + "CPU an event", "µs", delay.tocsin.cpu, PEER, delay.peer.cpu));
    }

    /** Has a device send as fast as it is read, and waits until the receiver has counted the deliveries. */
    static void flood(SimulatedDevice device, MeasuredProcess receiver, long events, long deliveries)
            throws IOException {
        var sent = device.flood(events);
        receiver.command("take " + deliveries);
        sent.join();
    }

    private static Delay measureDelay(SimulatedDevice device, MeasuredProcess receiver) throws IOException {
        receiver.command("time " + PACED_EVENTS);
        long cpu = receiver.cpu().toNanos();
        long start = System.nanoTime();
        for (int sent = 0; sent < PACED_EVENTS; sent++) {
            long due = start + sent * EVENT_INTERVAL_NANOS;
            while (System.nanoTime() < due) {
                LockSupport.parkNanos(due - System.nanoTime());
            }
            device.emitAlarms(1);
        }
        receiver.command("take " + PACED_EVENTS);
        double cpuPerEvent = (receiver.cpu().toNanos() - cpu) / 1e3 / PACED_EVENTS;
        return new Delay(
                receiver.queryLong("percentile 50") / 1e3, receiver.queryLong("percentile 99") / 1e3, cpuPerEvent);
    }

    private static <T> Results<T> runOnBoth(Scenario<T> scenario) throws Exception {
        // The device must not start a key exchange. Tocsin starts its own, and OpenDaylight does not survive one.
        System.setProperty("org.apache.sshd.config.rekey-bytes-limit", Long.toString(Long.MAX_VALUE));
        try (Simulator simulator = new Simulator()) {
            T peer;
            try (SimulatedDevice device = simulator.device().start();
                    MeasuredProcess client = MeasuredProcess.launch(OpenDaylightPeer.class)) {
                client.command(String.join(
                        " ", "connect", device.host(), "" + device.port(), device.username(), device.password()));
                peer = scenario.run("opendaylight", client, device);
            }
            try (SimulatedDevice device = simulator.device().start();
                    Karaf karaf = MeasuredProcess.distribution();
                    MeasuredProcess tocsin = MeasuredProcess.collecting(karaf, device)) {
                tocsin.command("subscribe");
                return new Results<>(scenario.run("tocsin", tocsin, device), peer);
            }
        }
    }
}
