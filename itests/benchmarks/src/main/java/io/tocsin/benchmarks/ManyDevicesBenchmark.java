package io.tocsin.benchmarks;

import io.tocsin.harness.Karaf;
import io.tocsin.harness.Wait;
import io.tocsin.simulator.SimulatedDevice;
import io.tocsin.simulator.Simulator;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** 2,000 devices against 20, in a heap of 512 MiB. Each round cuts every link, and each device logs an alarm meanwhile. */
final class ManyDevicesBenchmark {
    private static final int HEAP_MIB = 512;

    /** After a cut: the time until every device's alarm has arrived, and the CPU time, threads and live heap. */
    private record Recovery(double seconds, double cpuSeconds, double threads, double heapMib) {}

    private ManyDevicesBenchmark() {}

    static List<Figure> measure(Rounds rounds) throws Exception {
        Recovery few = with(20, rounds);
        Recovery many = with(2_000, rounds);
        String against = "20 devices";
        return List.of(
                Figure.of("2,000 devices, live heap", "MiB", many.heapMib, "the heap's limit", HEAP_MIB)
                        .below(1),
                Figure.of("2,000 devices, threads", "threads", many.threads, against, few.threads)
                        .atMost(1),
                Figure.of("2,000 devices, all caught up after a mass cut", "s", many.seconds, against, few.seconds),
                Figure.of("2,000 devices, CPU for that", "s", many.cpuSeconds, against, few.cpuSeconds));
    }

    private static Recovery with(int count, Rounds rounds) throws Exception {
        try (Simulator simulator = new Simulator();
                Karaf karaf = MeasuredProcess.distribution().jvmOptions("-Xmx" + HEAP_MIB + "m")) {
            List<SimulatedDevice> devices = new ArrayList<>();
            for (int i = 0; i < count; i++) {
                devices.add(simulator.device().replayLog(100).start());
                karaf.configure("io.tocsin.device-d" + i, devices.get(i).configuration());
            }
            try (MeasuredProcess tocsin = MeasuredProcess.launch(karaf)) {
                tocsin.order("subscribe");
                Wait.that("Tocsin subscribes to " + count + " devices")
                        .until(() -> devices.stream().allMatch(device -> device.subscriptions() == 1));
                devices.forEach(device -> device.emitAlarms(1));
                tocsin.order("take " + count);
                // The first connections were the warm-up.
                List<Recovery> all = rounds.measured("devices-" + count, tocsin, () -> cut(devices, tocsin));
                return new Recovery(
                        Rounds.median(all, Recovery::seconds),
                        Rounds.median(all, Recovery::cpuSeconds),
                        Rounds.median(all, Recovery::threads),
                        Rounds.median(all, Recovery::heapMib));
            }
        }
    }

    private static Recovery cut(List<SimulatedDevice> devices, MeasuredProcess tocsin) throws IOException {
        long cpu = tocsin.cpu().toNanos();
        long start = System.nanoTime();
        devices.forEach(SimulatedDevice::cut);
        devices.forEach(device -> device.emitAlarms(1));
        devices.forEach(SimulatedDevice::restore);
        tocsin.order("take " + devices.size());
        return new Recovery(
                (System.nanoTime() - start) / 1e9,
                (tocsin.cpu().toNanos() - cpu) / 1e9,
                (double) tocsin.number("threads"),
                tocsin.number("heap") / (double) (1 << 20));
    }
}
