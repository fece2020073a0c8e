/** Holds the programs that Tocsin is compared with. Each runs as a process of its own. */
@NullMarked
package io.tocsin.benchmarks.peers;

import org.jspecify.annotations.NullMarked;
