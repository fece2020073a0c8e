package io.tocsin.internal.status;

import java.util.List;

/** Adds to the metrics that JMX and Prometheus show. A part of Tocsin registers one as a service. */
public interface MetricSource {
    /** Returns a bounded number of samples, as they are now. It may be called on any thread, and must never block. */
    List<MetricSample> metrics();
}
