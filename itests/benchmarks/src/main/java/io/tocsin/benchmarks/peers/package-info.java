/** The programs that Tocsin is compared with, each a process of its own. */
@NullMarked
package io.tocsin.benchmarks.peers;

import org.jspecify.annotations.NullMarked;
