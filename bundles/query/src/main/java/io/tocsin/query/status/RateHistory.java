package io.tocsin.query.status;

import java.util.ArrayDeque;
import java.util.Deque;

/** Keeps the last minute of one rate, at one sample a second. */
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

    /** Draws the newest samples that fit, scaled to the peak. The first of the {@code levels} means no events. */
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
