/** Holds the compact tree that filters are evaluated on, and the budget that limits their work. */
@NullMarked
package io.tocsin.filter.tree;

import org.jspecify.annotations.NullMarked;
