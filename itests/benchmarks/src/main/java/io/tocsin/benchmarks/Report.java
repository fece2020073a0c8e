package io.tocsin.benchmarks;

import java.util.List;
import java.util.Locale;

/** Figures as a Markdown table and as a chart. */
final class Report {
    private static final int ROW_HEIGHT = 62;
    private static final int BAR_WIDTH = 380;

    private Report() {}

    static String table(List<Figure> figures) {
        StringBuilder table =
                new StringBuilder("| work | Tocsin | against | ratio | target |\n| --- | --: | --- | --: | --- |\n");
        for (Figure figure : figures) {
            String baseline = figure.against() + ": " + figure.shown(figure.baseline());
            List<String> cells =
                    List.of(figure.work(), figure.shown(figure.value()), baseline, figure.ratio(), figure.target());
            table.append("| ").append(String.join(" | ", cells)).append(" |\n");
        }
        return table.toString();
    }

    /** A pair of bars for each figure that has a target, each pair to its own scale. */
    static String chart(List<Figure> figures) {
        List<Figure> shown = figures.stream().filter(Figure::hasTarget).toList();
        StringBuilder svg = new StringBuilder(format("""
                <svg xmlns="http://www.w3.org/2000/svg" width="820" height="%d" font-family="sans-serif" font-size="12">
                <title>Tocsin's benchmark results against their baselines</title>
                <rect width="100%%" height="100%%" fill="#fff"/>
                """, shown.size() * ROW_HEIGHT + 16));
        for (int i = 0; i < shown.size(); i++) {
            svg.append(pair(shown.get(i), i * ROW_HEIGHT + 24));
        }
        return svg.append("</svg>\n").toString();
    }

    private static String pair(Figure figure, int y) {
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
                figure.work(),
                figure.relation().equals("≥") ? "more" : "less",
                figure.ratio(),
                figure.meetsTarget() ? "#1a7f37" : "#c62828",
                figure.target().replace("<", "&lt;"),
                bar(figure, "Tocsin", figure.value(), 7, "#0b62b0"),
                bar(figure, figure.against(), figure.baseline(), 23, "#aab2ba"));
    }

    private static String bar(Figure figure, String name, double value, int y, String colour) {
        double width = Math.max(1, BAR_WIDTH * value / Math.max(figure.value(), figure.baseline()));
        return format("""
                <text x="132" y="%d" text-anchor="end">%s</text><text x="%.0f" y="%1$d">%s</text>
                <rect x="140" y="%d" width="%.0f" height="13" fill="%s"/>
                """, y + 11, name, 146 + width, figure.shown(value), y, width, colour);
    }

    @SuppressWarnings("AnnotateFormatMethod")
    private static String format(String template, Object... values) {
        return String.format(Locale.ROOT, template, values);
    }
}
