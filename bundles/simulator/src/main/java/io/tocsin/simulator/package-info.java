/** Simulated NETCONF devices behind real SSH on loopback, for tests, benchmarks and the demo. */
@NullMarked
package io.tocsin.simulator;

import org.jspecify.annotations.NullMarked;
