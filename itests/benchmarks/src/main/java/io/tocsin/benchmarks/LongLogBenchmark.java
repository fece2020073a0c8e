package io.tocsin.benchmarks;

import io.tocsin.harness.Karaf;
import io.tocsin.harness.Wait;
import io.tocsin.simulator.SimulatedDevice;
import io.tocsin.simulator.Simulator;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Compares a log of 10 million events with one of 1 million. In both, the last minute holds 10,000 events, and a quiet
 * device has 100 events that are spread over the whole log.
 */
final class LongLogBenchmark {
    private static final int RECENT_EVENTS = 10_000;
    private static final int QUIET_DEVICE_EVENTS = 100;
    private static final int REPLAYS = 21;

    /**
     * The results of one run of Karaf. The restart is timed from the launch until the last minute has been replayed.
     */
    private record RestartResult(
            double restartSeconds, double cpuSeconds, double recentMs, double quietMs, double heapMib) {}

    private LongLogBenchmark() {}

    static List<Comparison> measure(RoundRunner rounds) throws Exception {
        RestartResult small = measureWith(1_000_000, rounds);
        RestartResult large = measureWith(10_000_000, rounds);
        String work = "Log of 10 million events, ";
        String against = "1 million";
        return List.of(
                Comparison.of(work + "live heap", "MiB", large.heapMib, against, small.heapMib)
                        .below(2),
                Comparison.of(work + "restart", "s", large.restartSeconds, against, small.restartSeconds)
                        .below(2),
                Comparison.of(work + "CPU of a restart", "s", large.cpuSeconds, against, small.cpuSeconds),
                Comparison.of(work + "replay of the last minute", "ms", large.recentMs, against, small.recentMs)
                        .below(2),
                Comparison.of(work + "replay of a quiet device", "ms", large.quietMs, against, small.quietMs)
                        .below(2));
    }

    private static RestartResult measureWith(int events, RoundRunner rounds) throws Exception {
        try (Karaf karaf = MeasuredProcess.distribution()) {
            Instant lastMinute = fill(karaf, events);
            List<RestartResult> results =
                    RoundRunner.repeat("log-" + events, rounds.count(), () -> restart(karaf, lastMinute));
            return new RestartResult(
                    RoundRunner.median(results, RestartResult::restartSeconds),
                    RoundRunner.median(results, RestartResult::cpuSeconds),
                    RoundRunner.median(results, RestartResult::recentMs),
                    RoundRunner.median(results, RestartResult::quietMs),
                    RoundRunner.median(results, RestartResult::heapMib));
        }
    }

    /** Fills the log, and returns the start of its last minute by the devices' clocks. */
    private static Instant fill(Karaf karaf, int events) throws Exception {
        try (Simulator simulator = new Simulator()) {
            SimulatedDevice busy = simulator.device().start();
            SimulatedDevice quiet = simulator.device().start();
            List.of(busy, quiet).forEach(device -> device.stepClock(Duration.ofHours(-1)));
            try (MeasuredProcess tocsin = MeasuredProcess.collecting(
                    karaf.configure("io.tocsin.device-quiet", quiet.configuration()), busy)) {
                Wait.that("Tocsin subscribes to the quiet device").until(() -> quiet.subscriptions() == 1);
                tocsin.command("subscribe");
                int eventsPerStep = (events - RECENT_EVENTS) / QUIET_DEVICE_EVENTS;
                for (int i = 0; i < QUIET_DEVICE_EVENTS; i++) {
                    quiet.emitAlarms(1);
                    CollectBenchmark.flood(busy, tocsin, eventsPerStep - 1, eventsPerStep);
                }
                // Tocsin's own events carry its time, so the last minute starts after those at the head of the log.
                Instant lastMinute = Instant.now();
                busy.stepClock(Duration.ofHours(1));
                CollectBenchmark.flood(busy, tocsin, RECENT_EVENTS, RECENT_EVENTS);
                karaf.stop();
                // Ports that are closed now could be another program's by the next start.
                List.of("busy", "quiet").forEach(name -> karaf.unconfigure("io.tocsin.device-" + name));
                karaf.configure("io.tocsin.stream-quiet", Map.of("sources", "quiet"));
                return lastMinute;
            }
        }
    }

    private static RestartResult restart(Karaf karaf, Instant lastMinute) throws Exception {
        long start = System.nanoTime();
        try (MeasuredProcess tocsin = MeasuredProcess.launch(karaf)) {
            replay(tocsin, "NETCONF", lastMinute, RECENT_EVENTS);
            double seconds = (System.nanoTime() - start) / 1e9;
            double cpu = tocsin.cpu().toMillis() / 1e3;
            Wait.that("the quiet device's stream is there")
                    .ignoreException(IOException.class)
                    .until(() -> replay(tocsin, "quiet", Instant.EPOCH, QUIET_DEVICE_EVENTS) > 0);
            List<Double> recent = new ArrayList<>();
            List<Double> quiet = new ArrayList<>();
            for (int i = 0; i < REPLAYS; i++) {
                recent.add(replay(tocsin, "NETCONF", lastMinute, RECENT_EVENTS));
                quiet.add(replay(tocsin, "quiet", Instant.EPOCH, QUIET_DEVICE_EVENTS));
            }
            double heap = tocsin.queryLong("heap") / (double) (1 << 20);
            karaf.stop();
            return new RestartResult(
                    seconds, cpu, RoundRunner.median(recent, ms -> ms), RoundRunner.median(quiet, ms -> ms), heap);
        }
    }

    private static double replay(MeasuredProcess tocsin, String stream, Instant since, int expected)
            throws IOException {
        long nanos = tocsin.queryLong("replay " + stream + " " + since);
        tocsin.command("take " + expected);
        return nanos / 1e6;
    }
}
