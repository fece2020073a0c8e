/** Runs real Karaf processes from the built archives, and drives them as an operator does. Start at {@link Karaf}. */
@NullMarked
package io.tocsin.harness;

import org.jspecify.annotations.NullMarked;
