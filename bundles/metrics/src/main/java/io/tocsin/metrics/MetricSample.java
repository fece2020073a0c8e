package io.tocsin.metrics;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The metrics of one device, stream or subscription, or of the store or the node, at one moment. Readings of a kind
 * all have the same labels and metrics.
 */
public final class MetricSample {
    private final String kind;
    private final Map<String, String> labels = new LinkedHashMap<>();
    private final Map<MetricDefinition, Object> values = new LinkedHashMap<>();

    MetricSample(String kind) {
        this.kind = kind;
    }

    /** {@code device}, {@code stream}, {@code subscription}, {@code store} or {@code node}. */
    public String kind() {
        return kind;
    }

    /** What it is about, as raw text. The first label is unique within the kind; there is none if it has one member. */
    public Map<String, String> labels() {
        return Collections.unmodifiableMap(labels);
    }

    /** Each a Long, a Double or, for text, a String. */
    public Map<MetricDefinition, Object> values() {
        return Collections.unmodifiableMap(values);
    }

    MetricSample label(String name, String value) {
        labels.put(name, value);
        return this;
    }

    MetricSample counter(String name, long value, String help) {
        return with(new MetricDefinition(name, MetricDefinition.Type.COUNTER, help), value);
    }

    MetricSample gauge(String name, long value, String help) {
        return with(new MetricDefinition(name, MetricDefinition.Type.GAUGE, help), value);
    }

    MetricSample flag(String name, boolean value, String help) {
        return gauge(name, value ? 1 : 0, help);
    }

    MetricSample seconds(String name, long millis, String help) {
        return with(new MetricDefinition(name + "_seconds", MetricDefinition.Type.GAUGE, help), millis / 1000.0);
    }

    MetricSample text(String name, String value, String help) {
        return with(new MetricDefinition(name, MetricDefinition.Type.TEXT, help), value);
    }

    private MetricSample with(MetricDefinition metric, Object value) {
        values.put(metric, value);
        return this;
    }
}
