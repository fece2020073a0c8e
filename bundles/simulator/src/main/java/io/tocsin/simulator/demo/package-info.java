/** Runs the demo, which is a small simulated network that Tocsin collects from while this bundle is active. */
@NullMarked
package io.tocsin.simulator.demo;

import org.jspecify.annotations.NullMarked;
