package io.tocsin.benchmarks;

import java.util.List;
import java.util.Locale;

/** Writes comparisons as a Markdown table and as an SVG chart. */
final class BenchmarkReport {
    private static final int ROW_HEIGHT = 62;
    private static final int BAR_WIDTH = 380;

    private BenchmarkReport() {}

    static String table(List<Comparison> comparisons) {
        StringBuilder table =
                new StringBuilder("| work | Tocsin | against | ratio | target |\n| --- | --: | --- | --: | --- |\n");
        for (Comparison comparison : comparisons) {
            String baseline = comparison.against() + ": " + comparison.formatValue(comparison.baseline());
            List<String> cells = List.of(
                    comparison.work(),
                    comparison.formatValue(comparison.value()),
                    baseline,
                    comparison.ratio(),
                    comparison.target());
            table.append("| ").append(String.join(" | ", cells)).append(" |\n");
        }
        return table.toString();
    }

    /** Draws a pair of bars for each comparison that has a target. Each pair has its own scale. */
    static String chart(List<Comparison> comparisons) {
        List<Comparison> withTarget =
                comparisons.stream().filter(Comparison::hasTarget).toList();
        StringBuilder svg = new StringBuilder(format("""
                <svg xmlns="http://www.w3.org/2000/svg" width="820" height="%d" font-family="sans-serif" font-size="12">
                <title>Tocsin's benchmark results against their baselines</title>
                <rect width="100%%" height="100%%" fill="#fff"/>
                """, withTarget.size() * ROW_HEIGHT + 16));
        for (int i = 0; i < withTarget.size(); i++) {
            svg.append(barPair(withTarget.get(i), i * ROW_HEIGHT + 24));
        }
        return svg.append("</svg>\n").toString();
    }

    private static String barPair(Comparison comparison, int y) {
        String template = """
                <g transform="translate(16 %d)">
                <text font-weight="bold">%s<tspan font-weight="normal" fill="#666" dx="6">(%s is better)</tspan></text>
                <text x="788" y="18" text-anchor="end" font-size="16" font-weight="bold">%s</text>
                <text x="788" y="34" text-anchor="end" fill="%s">%s</text>
                %s%s</g>
                """;
        return format(
                template,
                y,
                comparison.work(),
                comparison.relation().equals("≥") ? "more" : "less",
                comparison.ratio(),
                comparison.meetsTarget() ? "#1a7f37" : "#c62828",
                comparison.target().replace("<", "&lt;"),
                bar(comparison, "Tocsin", comparison.value(), 7, "#0b62b0"),
                bar(comparison, comparison.against(), comparison.baseline(), 23, "#aab2ba"));
    }

    private static String bar(Comparison comparison, String name, double value, int y, String colour) {
        double width = Math.max(1, BAR_WIDTH * value / Math.max(comparison.value(), comparison.baseline()));
        return format("""
                <text x="132" y="%d" text-anchor="end">%s</text><text x="%.0f" y="%1$d">%s</text>
                <rect x="140" y="%d" width="%.0f" height="13" fill="%s"/>
                """, y + 11, name, 146 + width, comparison.formatValue(value), y, width, colour);
    }

    @SuppressWarnings("AnnotateFormatMethod")
    private static String format(String template, Object... values) {
        return String.format(Locale.ROOT, template, values);
    }
}
