package io.tocsin.prometheus;

import io.tocsin.internal.status.MetricDefinition;
import io.tocsin.internal.status.MetricSample;
import io.tocsin.internal.text.Texts;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Writes Prometheus's text format, version 0.0.4. Its Java client would add half a dozen bundles to someone else's
 * container to do what these lines do, as Tocsin keeps its own counters and has no histograms.
 */
final class PrometheusTextFormat {
    static final String CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";

    private PrometheusTextFormat() {}

    static String of(List<MetricSample> samples) {
        // The samples of one name have to stand together.
        Map<String, StringBuilder> families = new LinkedHashMap<>();
        for (MetricSample sample : samples) {
            String labels = labels(sample);
            sample.values().forEach((metric, value) -> {
                if (metric.type() != MetricDefinition.Type.TEXT) {
                    String name = name(sample, metric);
                    families.computeIfAbsent(name, first -> header(name, metric))
                            .append(name + labels + " " + number(value) + "\n");
                }
            });
        }
        return String.join("", families.values());
    }

    private static String name(MetricSample sample, MetricDefinition metric) {
        return "tocsin_" + sample.kind() + "_" + metric.name()
                + (metric.type() == MetricDefinition.Type.COUNTER ? "_total" : "");
    }

    private static StringBuilder header(String name, MetricDefinition metric) {
        String type = metric.type() == MetricDefinition.Type.COUNTER ? "counter" : "gauge";
        return new StringBuilder("# HELP " + name + " " + metric.help() + "\n# TYPE " + name + " " + type + "\n");
    }

    private static String labels(MetricSample sample) {
        String labels = sample.labels().entrySet().stream()
                .filter(label -> !label.getValue().isEmpty())
                .map(label -> label.getKey() + "=\"" + escape(label.getValue()) + "\"")
                .collect(Collectors.joining(","));
        return labels.isEmpty() ? "" : "{" + labels + "}";
    }

    /** Escapes a label. It is made printable first, so that it is harmless wherever an alert is shown. */
    private static String escape(String value) {
        return Texts.printable(value).replace("\\", "\\\\").replace("\"", "\\\"");
    }

    private static String number(Object value) {
        return value instanceof Double real
                ? BigDecimal.valueOf(real).stripTrailingZeros().toPlainString()
                : value.toString();
    }
}
