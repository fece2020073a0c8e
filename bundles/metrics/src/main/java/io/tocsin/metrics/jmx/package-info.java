/** Shows the metrics as MBeans. */
@NullMarked
package io.tocsin.metrics.jmx;

import org.jspecify.annotations.NullMarked;
