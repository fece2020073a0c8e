/** Holds the benchmark command, which starts the processes to measure and writes the report. */
@NullMarked
package io.tocsin.benchmarks;

import org.jspecify.annotations.NullMarked;
