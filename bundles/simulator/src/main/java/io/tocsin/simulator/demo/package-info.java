/** The demo: a small simulated network that Tocsin collects from while this bundle runs. */
@NullMarked
package io.tocsin.simulator.demo;

import org.jspecify.annotations.NullMarked;
