package io.tocsin.metrics;

import io.tocsin.internal.status.MetricSample;

/** Makes samples for tests. */
public final class Readings {
    private Readings() {}

    public static MetricSample ofSubscription(String id, String receiver, long lagMillis) {
        return new MetricSample("subscription")
                .label("id", id)
                .label("receiver", receiver)
                .text("state", "live", "Its state.")
                .seconds("lag", lagMillis, "Its lag.")
                .counter("events", 12_345_678_901L, "Its events.");
    }
}
