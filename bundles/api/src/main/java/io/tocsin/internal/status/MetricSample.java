package io.tocsin.internal.status;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The metrics of one thing, such as a device or the store, at one moment. All samples of a kind have the same labels and
 * metrics. The gauge {@code size} of kind {@code store} is {@code tocsin_store_size} in Prometheus, and the attribute
 * {@code Size} of the MBean {@code io.tocsin:type=Store}.
 */
public final class MetricSample {
    private final String kind;
    private final Map<String, String> labels = new LinkedHashMap<>();
    private final Map<MetricDefinition, Object> values = new LinkedHashMap<>();

    /** Starts a sample without labels or values. The kind and all names are in snake case. */
    public MetricSample(String kind) {
        this.kind = kind;
    }

    public String kind() {
        return kind;
    }

    /**
     * Returns what the sample is about, as raw text. The first label is unique within the kind. A kind that has only one
     * member has no labels.
     */
    public Map<String, String> labels() {
        return Collections.unmodifiableMap(labels);
    }

    /** Returns the values. Each is a Long, a Double or a String. */
    public Map<MetricDefinition, Object> values() {
        return Collections.unmodifiableMap(values);
    }

    public MetricSample label(String name, String value) {
        labels.put(name, value);
        return this;
    }

    /** Adds a number that only grows. Prometheus appends {@code _total} to its name. */
    public MetricSample counter(String name, long value, String help) {
        return with(new MetricDefinition(name, MetricDefinition.Type.COUNTER, help), value);
    }

    public MetricSample gauge(String name, long value, String help) {
        return with(new MetricDefinition(name, MetricDefinition.Type.GAUGE, help), value);
    }

    /** Adds a gauge that is 1 or 0. */
    public MetricSample flag(String name, boolean value, String help) {
        return gauge(name, value ? 1 : 0, help);
    }

    /** Adds a gauge in seconds, whose name ends in {@code _seconds}. */
    public MetricSample seconds(String name, long millis, String help) {
        return with(new MetricDefinition(name + "_seconds", MetricDefinition.Type.GAUGE, help), millis / 1000.0);
    }

    /** Adds a text, which only JMX shows. */
    public MetricSample text(String name, String value, String help) {
        return with(new MetricDefinition(name, MetricDefinition.Type.TEXT, help), value);
    }

    private MetricSample with(MetricDefinition metric, Object value) {
        values.put(metric, value);
        return this;
    }
}
