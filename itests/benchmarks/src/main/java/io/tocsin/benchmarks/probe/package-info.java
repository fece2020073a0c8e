/** What runs inside a measured process, Karaf included, and so uses only the JDK, OSGi and Tocsin's API. */
@NullMarked
package io.tocsin.benchmarks.probe;

import org.jspecify.annotations.NullMarked;
