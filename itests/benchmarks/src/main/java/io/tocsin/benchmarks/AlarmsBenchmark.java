package io.tocsin.benchmarks;

import io.tocsin.benchmarks.RoundRunner.Speed;
import io.tocsin.harness.Karaf;
import io.tocsin.harness.Wait;
import io.tocsin.simulator.SimulatedDevice;
import io.tocsin.simulator.Simulator;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Measures what the alarm table costs. Rounds with and without its bundle take turns in one process, so that both meet
 * the same noise.
 */
final class AlarmsBenchmark {
    private static final int EVENTS = 150_000;
    private static final int ALARMS = 100_000;

    private final RoundRunner rounds;
    private final Karaf karaf;
    private final MeasuredProcess tocsin;
    private final SimulatedDevice device;

    private AlarmsBenchmark(RoundRunner rounds, Karaf karaf, MeasuredProcess tocsin, SimulatedDevice device) {
        this.rounds = rounds;
        this.karaf = karaf;
        this.tocsin = tocsin;
        this.device = device;
    }

    static List<Comparison> measure(RoundRunner rounds) throws Exception {
        try (Simulator simulator = new Simulator();
                SimulatedDevice device = simulator.device().start();
                Karaf karaf = MeasuredProcess.distribution().configure("io.tocsin.alarms", Map.of("builtin.off", ""));
                MeasuredProcess tocsin = MeasuredProcess.collecting(karaf, device)) {
            tocsin.command("subscribe");
            AlarmsBenchmark benchmark = new AlarmsBenchmark(rounds, karaf, tocsin, device);
            List<Comparison> comparisons = new ArrayList<>(benchmark.collecting());
            tocsin.command("unsubscribe");
            comparisons.addAll(benchmark.largeTable());
            return comparisons;
        }
    }

    private List<Comparison> collecting() throws Exception {
        Speed storm = rounds.measureSpeed("alarms-storm", tocsin, EVENTS, this::flood);
        karaf.configure("io.tocsin.alarms", Map.of("builtin.off", "simulator"));
        awaitAlarms(0);
        List<Speed> with = new ArrayList<>();
        List<Speed> without = new ArrayList<>();
        for (int round = 0; round < rounds.count(); round++) {
            with.addAll(RoundRunner.repeat("alarms-on", 1, this::timeFlood));
            karaf.shell("bundle:stop io.tocsin.alarms");
            without.addAll(RoundRunner.repeat("alarms-off", 1, this::timeFlood));
            karaf.shell("bundle:start io.tocsin.alarms");
            awaitAlarms(0);
        }
        String work = "Collecting events that are no alarms";
        String against = "no alarm table";
        double rate = RoundRunner.median(without, Speed::rate);
        double cpu = RoundRunner.median(without, Speed::cpu);
        return List.of(
                Comparison.of(work, "events/s", RoundRunner.median(with, Speed::rate), against, rate)
                        .atLeast(0.9),
                Comparison.of(work + ", CPU an event", "µs", RoundRunner.median(with, Speed::cpu), against, cpu),
                Comparison.of("Collecting a storm of alarms, CPU an event", "µs", storm.cpu(), against, cpu));
    }

    private void flood() throws IOException {
        CollectBenchmark.flood(device, tocsin, EVENTS, EVENTS);
    }

    private Speed timeFlood() throws Exception {
        return RoundRunner.time(tocsin, EVENTS, this::flood);
    }

    private List<Comparison> largeTable() throws Exception {
        long heap = tocsin.queryLong("heap");
        tocsin.command("raise " + ALARMS);
        awaitAlarms(ALARMS);
        double mib = (tocsin.queryLong("heap") - heap) / (double) (1 << 20);
        List<Double> listing = new ArrayList<>();
        List<Double> replay = new ArrayList<>();
        for (int round = 0; round < rounds.count(); round++) {
            listing.addAll(RoundRunner.repeat("alarms-list", 1, () -> secondsOf("tocsin:alarms --format json")));
            replay.addAll(RoundRunner.repeat(
                    "alarms-replay", 1, () -> secondsOf("tocsin:replay --format json --source 'raised-*'")));
        }
        return List.of(
                Comparison.of("100,000 active alarms, live heap", "MiB", mib, "the budget", 100)
                        .below(1),
                Comparison.of(
                                "100,000 active alarms, listed as JSON",
                                "s",
                                RoundRunner.median(listing, seconds -> seconds),
                                "replay of their events",
                                RoundRunner.median(replay, seconds -> seconds))
                        .atMost(2));
    }

    private double secondsOf(String command) {
        long start = System.nanoTime();
        String output = karaf.shell(command);
        double seconds = (System.nanoTime() - start) / 1e9;
        if (output.lines().count() != ALARMS) {
            throw new IllegalStateException(
                    command + " printed " + output.lines().count() + " lines");
        }
        return seconds;
    }

    private void awaitAlarms(int count) {
        Wait.that(count + " alarms are active")
                .ignoreException(IOException.class)
                .until(() -> tocsin.queryLong("alarms") == count);
    }
}
