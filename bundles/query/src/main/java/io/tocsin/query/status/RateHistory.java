package io.tocsin.query.status;

import java.util.ArrayDeque;
import java.util.Deque;

/** The last minute of one rate. */
public final class RateHistory {
    public static final String BLOCKS = "▁▂▃▄▅▆▇█";
    public static final String ASCII = "_.-:=+*#";
    public static final int MAX_SAMPLES = 60;

    private final Deque<Double> samples = new ArrayDeque<>();

    public void add(double rate) {
        if (samples.size() == MAX_SAMPLES) {
            samples.removeFirst();
        }
        samples.addLast(rate);
    }

    public double last() {
        return samples.isEmpty() ? 0 : samples.getLast();
    }

    public double peak() {
        return samples.stream().mapToDouble(Double::doubleValue).max().orElse(0);
    }

    public double sum() {
        return samples.stream().mapToDouble(Double::doubleValue).sum();
    }

    /** The newest samples that fit, scaled to the peak. The lowest of the {@code levels} means none at all. */
    public String sparkline(int width, String levels) {
        double peak = peak();
        StringBuilder line = new StringBuilder();
        samples.stream()
                .skip(Math.max(0, samples.size() - width))
                .forEach(rate -> line.append(
                        levels.charAt(rate == 0 ? 0 : (int) Math.ceil(rate / peak * (levels.length() - 1)))));
        return line.toString();
    }
}
