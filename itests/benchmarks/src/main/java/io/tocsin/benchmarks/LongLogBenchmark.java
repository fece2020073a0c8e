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
 * A log of 10 million events against one of 1 million. In both, the last minute holds 10,000 events, and a quiet device
 * has 100 spread over the whole length.
 */
final class LongLogBenchmark {
    private static final int RECENT = 10_000;
    private static final int QUIET = 100;
    private static final int REPLAYS = 21;

    /** One life of the process. The restart lasts from its launch until it has replayed the last minute. */
    private record Life(double restartSeconds, double cpuSeconds, double recentMs, double quietMs, double heapMib) {}

    private LongLogBenchmark() {}

    static List<Figure> measure(Rounds rounds) throws Exception {
        Life small = with(1_000_000, rounds);
        Life large = with(10_000_000, rounds);
        String work = "Log of 10 million events, ";
        String against = "1 million";
        return List.of(
                Figure.of(work + "live heap", "MiB", large.heapMib, against, small.heapMib)
                        .below(2),
                Figure.of(work + "restart", "s", large.restartSeconds, against, small.restartSeconds)
                        .below(2),
                Figure.of(work + "CPU of a restart", "s", large.cpuSeconds, against, small.cpuSeconds),
                Figure.of(work + "replay of the last minute", "ms", large.recentMs, against, small.recentMs)
                        .below(2),
                Figure.of(work + "replay of a quiet device", "ms", large.quietMs, against, small.quietMs)
                        .below(2));
    }

    private static Life with(int events, Rounds rounds) throws Exception {
        try (Karaf karaf = MeasuredProcess.distribution()) {
            Instant lastMinute = fill(karaf, events);
            List<Life> lives = Rounds.repeat("log-" + events, rounds.count(), () -> restart(karaf, lastMinute));
            return new Life(
                    Rounds.median(lives, Life::restartSeconds),
                    Rounds.median(lives, Life::cpuSeconds),
                    Rounds.median(lives, Life::recentMs),
                    Rounds.median(lives, Life::quietMs),
                    Rounds.median(lives, Life::heapMib));
        }
    }

    /** Gives the start of the last minute, by the devices' clocks. */
    private static Instant fill(Karaf karaf, int events) throws Exception {
        try (Simulator simulator = new Simulator()) {
            SimulatedDevice busy = simulator.device().start();
            SimulatedDevice quiet = simulator.device().start();
            List.of(busy, quiet).forEach(device -> device.stepClock(Duration.ofHours(-1)));
            try (MeasuredProcess tocsin = MeasuredProcess.collecting(
                    karaf.configure("io.tocsin.device-quiet", quiet.configuration()), busy)) {
                Wait.that("Tocsin subscribes to the quiet device").until(() -> quiet.subscriptions() == 1);
                tocsin.order("subscribe");
                int stretch = (events - RECENT) / QUIET;
                for (int i = 0; i < QUIET; i++) {
                    quiet.emitAlarms(1);
                    CollectBenchmark.flood(busy, tocsin, stretch - 1, stretch);
                }
                // Tocsin's own events carry its time, so the last minute starts after those at the head of the log.
                Instant lastMinute = Instant.now();
                busy.stepClock(Duration.ofHours(1));
                CollectBenchmark.flood(busy, tocsin, RECENT, RECENT);
                karaf.stop();
                // Ports that are closed now could be another program's by the next start.
                List.of("busy", "quiet").forEach(name -> karaf.unconfigure("io.tocsin.device-" + name));
                karaf.configure("io.tocsin.stream-quiet", Map.of("sources", "quiet"));
                return lastMinute;
            }
        }
    }

    private static Life restart(Karaf karaf, Instant lastMinute) throws Exception {
        long start = System.nanoTime();
        try (MeasuredProcess tocsin = MeasuredProcess.launch(karaf)) {
            replay(tocsin, "NETCONF", lastMinute, RECENT);
            double seconds = (System.nanoTime() - start) / 1e9;
            double cpu = tocsin.cpu().toMillis() / 1e3;
            Wait.that("the quiet device's stream is there")
                    .ignoreException(IOException.class)
                    .until(() -> replay(tocsin, "quiet", Instant.EPOCH, QUIET) > 0);
            List<Double> recent = new ArrayList<>();
            List<Double> quiet = new ArrayList<>();
            for (int i = 0; i < REPLAYS; i++) {
                recent.add(replay(tocsin, "NETCONF", lastMinute, RECENT));
                quiet.add(replay(tocsin, "quiet", Instant.EPOCH, QUIET));
            }
            double heap = tocsin.number("heap") / (double) (1 << 20);
            karaf.stop();
            return new Life(seconds, cpu, Rounds.median(recent, ms -> ms), Rounds.median(quiet, ms -> ms), heap);
        }
    }

    private static double replay(MeasuredProcess tocsin, String stream, Instant since, int expected)
            throws IOException {
        long nanos = tocsin.number("replay " + stream + " " + since);
        tocsin.order("take " + expected);
        return nanos / 1e6;
    }
}
