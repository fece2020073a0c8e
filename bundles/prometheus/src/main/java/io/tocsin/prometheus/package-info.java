/** Serves the metrics to Prometheus. */
@NullMarked
package io.tocsin.prometheus;

import org.jspecify.annotations.NullMarked;
