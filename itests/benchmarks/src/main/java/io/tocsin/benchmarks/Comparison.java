package io.tocsin.benchmarks;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/**
 * A measured value of Tocsin beside a baseline, with an optional target for their ratio.
 *
 * @param work what was measured
 * @param against the name of the baseline
 * @param relation how the ratio of value to baseline must compare with {@code bound}, or empty if there is no target
 */
public record Comparison(
        String work, String unit, double value, String against, double baseline, String relation, double bound) {
    static Comparison of(String work, String unit, double value, String against, double baseline) {
        return new Comparison(work, unit, value, against, baseline, "", 0);
    }

    Comparison atLeast(double ratio) {
        return new Comparison(work, unit, value, against, baseline, "≥", ratio);
    }

    Comparison atMost(double ratio) {
        return new Comparison(work, unit, value, against, baseline, "≤", ratio);
    }

    Comparison below(double ratio) {
        return new Comparison(work, unit, value, against, baseline, "<", ratio);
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

    String formatValue(double number) {
        return rounded(number, 3) + " " + unit;
    }

    private static String rounded(double number, int digits) {
        BigDecimal rounded = new BigDecimal(number, new MathContext(digits)).stripTrailingZeros();
        return String.format(Locale.ROOT, "%,." + Math.max(0, rounded.scale()) + "f", rounded);
    }
}
