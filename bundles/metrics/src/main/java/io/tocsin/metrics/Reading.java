package io.tocsin.metrics;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The metrics of one device, stream or subscription, or of the store or the node, at one moment. Readings of a kind
 * all have the same labels and metrics.
 */
public final class Reading {
    private final String kind;
    private final Map<String, String> labels = new LinkedHashMap<>();
    private final Map<Metric, Object> values = new LinkedHashMap<>();

    Reading(String kind) {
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
    public Map<Metric, Object> values() {
        return Collections.unmodifiableMap(values);
    }

    Reading label(String name, String value) {
        labels.put(name, value);
        return this;
    }

    Reading counter(String name, long value, String help) {
        return with(new Metric(name, Metric.Type.COUNTER, help), value);
    }

    Reading gauge(String name, long value, String help) {
        return with(new Metric(name, Metric.Type.GAUGE, help), value);
    }

    Reading flag(String name, boolean value, String help) {
        return gauge(name, value ? 1 : 0, help);
    }

    Reading seconds(String name, long millis, String help) {
        return with(new Metric(name + "_seconds", Metric.Type.GAUGE, help), millis / 1000.0);
    }

    Reading text(String name, String value, String help) {
        return with(new Metric(name, Metric.Type.TEXT, help), value);
    }

    private Reading with(Metric metric, Object value) {
        values.put(metric, value);
        return this;
    }
}
