/** The benchmark command: its options, the processes that it measures, and its report. */
@NullMarked
package io.tocsin.benchmarks;

import org.jspecify.annotations.NullMarked;
