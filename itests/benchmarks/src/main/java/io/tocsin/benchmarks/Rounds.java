package io.tocsin.benchmarks;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.function.ToDoubleFunction;

/**
 * The method: rounds of warm-up, then measured rounds back to back, so that work put off by one falls into the next.
 *
 * @param profile whether a flight recording is made of each subject's measured rounds
 */
record Rounds(int count, boolean profile, Path folder) {
    private static final int WARM_UP = 3;

    /** Events a second of wall time, and microseconds of CPU for each. */
    record Speed(double rate, double cpu) {}

    /** One round, which returns when all of its events have been counted at the far end. */
    interface Round {
        void run() throws Exception;
    }

    /** The medians for a subject that handles {@code events} in a round. */
    Speed speed(String name, MeasuredProcess subject, long events, Round round) throws Exception {
        List<Speed> speeds = of(name, subject, () -> {
            long cpu = subject.cpu().toNanos();
            long start = System.nanoTime();
            round.run();
            double rate = events * 1e9 / (System.nanoTime() - start);
            return new Speed(rate, (subject.cpu().toNanos() - cpu) / 1e3 / events);
        });
        return new Speed(median(speeds, Speed::rate), median(speeds, Speed::cpu));
    }

    <T> List<T> of(String name, MeasuredProcess subject, Callable<T> round) throws Exception {
        repeat(name + ", warm-up", WARM_UP, round);
        return measured(name, subject, round);
    }

    <T> List<T> measured(String name, MeasuredProcess subject, Callable<T> round) throws Exception {
        if (profile) {
            subject.jcmd("JFR.start name=rounds settings=profile");
        }
        List<T> results = repeat(name, count, round);
        if (profile) {
            subject.jcmd("JFR.stop name=rounds filename=\"" + folder.resolve(name + ".jfr") + "\"");
        }
        return results;
    }

    /** Shows each result as it comes, so that the spread can be seen. */
    static <T> List<T> repeat(String name, int times, Callable<T> round) throws Exception {
        List<T> results = new ArrayList<>();
        for (int i = 0; i < times; i++) {
            T result = round.call();
            results.add(result);
            System.err.printf(Locale.ROOT, "%s: %s%n", name, result.toString().replaceAll("(\\.\\d\\d)\\d+", "$1"));
        }
        return results;
    }

    static <T> double median(List<T> results, ToDoubleFunction<T> value) {
        double[] sorted = results.stream().mapToDouble(value).sorted().toArray();
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }
}
