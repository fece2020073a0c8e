package io.tocsin.benchmarks;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/**
 * One comparison.
 *
 * @param against what the baseline is
 * @param relation how the ratio of value to baseline must stand to {@code bound}; empty if there is no target
 */
public record Figure(
        String work, String unit, double value, String against, double baseline, String relation, double bound) {
    static Figure of(String work, String unit, double value, String against, double baseline) {
        return new Figure(work, unit, value, against, baseline, "", 0);
    }

    Figure atLeast(double ratio) {
        return new Figure(work, unit, value, against, baseline, "≥", ratio);
    }

    Figure atMost(double ratio) {
        return new Figure(work, unit, value, against, baseline, "≤", ratio);
    }

    Figure below(double ratio) {
        return new Figure(work, unit, value, against, baseline, "<", ratio);
    }

    boolean hasTarget() {
        return !relation.isEmpty();
    }

    boolean meetsTarget() {
        double ratio = value / baseline;
        return switch (relation) {
            case "≥" -> ratio >= bound;
            case "≤" -> ratio <= bound;
            default -> ratio < bound;
        };
    }

    String ratio() {
        return String.format(Locale.ROOT, "%.2f×", value / baseline);
    }

    String target() {
        return hasTarget() ? relation + " " + rounded(bound, 2) + "×: " + (meetsTarget() ? "met" : "missed") : "";
    }

    String shown(double number) {
        return rounded(number, 3) + " " + unit;
    }

    private static String rounded(double number, int digits) {
        BigDecimal rounded = new BigDecimal(number, new MathContext(digits)).stripTrailingZeros();
        return String.format(Locale.ROOT, "%,." + Math.max(0, rounded.scale()) + "f", rounded);
    }
}
