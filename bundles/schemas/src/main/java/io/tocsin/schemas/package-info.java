/** Runs the fetching, keeping and compiling of YANG modules as one component, and shows the outcome to operators. */
@NullMarked
package io.tocsin.schemas;

import org.jspecify.annotations.NullMarked;
