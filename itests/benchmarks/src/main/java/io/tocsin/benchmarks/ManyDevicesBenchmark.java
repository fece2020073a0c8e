package io.tocsin.benchmarks;

import io.tocsin.harness.Karaf;
import io.tocsin.harness.Wait;
import io.tocsin.simulator.SimulatedDevice;
import io.tocsin.simulator.Simulator;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Compares 2,000 devices with 20, in a heap of 512 MiB. Each round cuts every link, and each device logs one alarm
 * during the outage.
 */
final class ManyDevicesBenchmark {
    private static final int HEAP_MIB = 512;

    /** The time from a cut until every device's alarm has arrived, with the CPU time, threads and live heap. */
    private record Recovery(double seconds, double cpuSeconds, double threads, double heapMib) {}

    private ManyDevicesBenchmark() {}

    static List<Comparison> measure(RoundRunner rounds) throws Exception {
        Recovery few = measureWith(20, rounds);
        Recovery many = measureWith(2_000, rounds);
        String against = "20 devices";
        return List.of(
                Comparison.of("2,000 devices, live heap", "MiB", many.heapMib, "the heap's limit", HEAP_MIB)
                        .below(1),
                Comparison.of("2,000 devices, threads", "threads", many.threads, against, few.threads)
                        .atMost(1),
                Comparison.of("2,000 devices, all caught up after a mass cut", "s", many.seconds, against, few.seconds),
                Comparison.of("2,000 devices, CPU for that", "s", many.cpuSeconds, against, few.cpuSeconds));
    }

    private static Recovery measureWith(int count, RoundRunner rounds) throws Exception {
        try (Simulator simulator = new Simulator();
                Karaf karaf = MeasuredProcess.distribution().jvmOptions("-Xmx" + HEAP_MIB + "m")) {
            List<SimulatedDevice> devices = new ArrayList<>();
            for (int i = 0; i < count; i++) {
                devices.add(simulator.device().replayLog(100).start());
                karaf.configure("io.tocsin.device-d" + i, devices.get(i).configuration());
            }
            try (MeasuredProcess tocsin = MeasuredProcess.launch(karaf)) {
                tocsin.command("subscribe");
                Wait.that("Tocsin subscribes to " + count + " devices")
                        .until(() -> devices.stream().allMatch(device -> device.subscriptions() == 1));
                devices.forEach(device -> device.emitAlarms(1));
                tocsin.command("take " + count);
                // The first connections were the warm-up.
                List<Recovery> all = rounds.measure("devices-" + count, tocsin, () -> cut(devices, tocsin));
                return new Recovery(
                        RoundRunner.median(all, Recovery::seconds),
                        RoundRunner.median(all, Recovery::cpuSeconds),
                        RoundRunner.median(all, Recovery::threads),
                        RoundRunner.median(all, Recovery::heapMib));
            }
        }
    }

    private static Recovery cut(List<SimulatedDevice> devices, MeasuredProcess tocsin) throws IOException {
        long cpu = tocsin.cpu().toNanos();
        long start = System.nanoTime();
        devices.forEach(SimulatedDevice::cut);
        devices.forEach(device -> device.emitAlarms(1));
        devices.forEach(SimulatedDevice::restore);
        tocsin.command("take " + devices.size());
        return new Recovery(
                (System.nanoTime() - start) / 1e9,
                (tocsin.cpu().toNanos() - cpu) / 1e9,
                (double) tocsin.queryLong("threads"),
                tocsin.queryLong("heap") / (double) (1 << 20));
    }
}
