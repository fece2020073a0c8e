/**
 * Holds the code that runs inside a measured process. That may be Karaf, so it uses only the JDK, OSGi and Tocsin's
 * API.
 */
@NullMarked
package io.tocsin.benchmarks.probe;

import org.jspecify.annotations.NullMarked;
