package io.tocsin.benchmarks;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.function.ToDoubleFunction;

/**
 * Runs rounds of warm-up and then the measured rounds. They follow each other without a pause, so that work which one
 * round defers is counted in the next.
 *
 * @param profile whether to make a flight recording of each subject's measured rounds
 */
record RoundRunner(int count, boolean profile, Path folder) {
    private static final int WARM_UP_ROUNDS = 3;

    /** The events per second of wall time, and the microseconds of CPU time per event. */
    record Speed(double rate, double cpu) {}

    /** One round of work, which returns when the receiver has counted all of its events. */
    interface Round {
        void run() throws Exception;
    }

    /** Returns the median speed of a subject that handles {@code events} events in each round. */
    Speed measureSpeed(String name, MeasuredProcess subject, long events, Round round) throws Exception {
        List<Speed> speeds = measureAfterWarmUp(name, subject, () -> time(subject, events, round));
        return new Speed(median(speeds, Speed::rate), median(speeds, Speed::cpu));
    }

    /** Returns the speed of one round. */
    static Speed time(MeasuredProcess subject, long events, Round round) throws Exception {
        long cpu = subject.cpu().toNanos();
        long start = System.nanoTime();
        round.run();
        double rate = events * 1e9 / (System.nanoTime() - start);
        return new Speed(rate, (subject.cpu().toNanos() - cpu) / 1e3 / events);
    }

    <T> List<T> measureAfterWarmUp(String name, MeasuredProcess subject, Callable<T> round) throws Exception {
        repeat(name + ", warm-up", WARM_UP_ROUNDS, round);
        return measure(name, subject, round);
    }

    <T> List<T> measure(String name, MeasuredProcess subject, Callable<T> round) throws Exception {
        if (profile) {
            subject.jcmd("JFR.start name=rounds settings=profile");
        }
        List<T> results = repeat(name, count, round);
        if (profile) {
            subject.jcmd("JFR.stop name=rounds filename=\"" + folder.resolve(name + ".jfr") + "\"");
        }
        return results;
    }

    /** Runs a round several times and prints each result at once, so that their spread can be seen. */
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
